"""Finds motions that nothing resists, before any matrix is factorised.

Shell cells that share a node share all six of its freedoms, so each connected set of cells can
move without strain only as a rigid body. The test is then a small null-space problem in those
bodies' motions, and needs no threshold on a pivot.
"""

import numpy as np
from scipy import sparse

from fe_buckle.arrays import Bools, Floats, Ints, Values, place
from fe_buckle.errors import InputError
from fe_buckle.fem.arms import arm_motions
from fe_buckle.fem.links import equation_matrix
from fe_buckle.fem.model import Model
from fe_buckle.fem.springs import Springs, spring_sets

DENSE_BELOW = 300  # rigid motions


def components(count: int, pairs: Ints) -> Ints:
    """A label for each of `count` items, equal where a chain of (k, 2) pairs joins them."""
    from scipy.sparse.csgraph import connected_components

    graph = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def check_supports(model: Model, active: Bools, stage: int = 1) -> None:
    """active: (nodes, 6), the freedoms that exist. Parts that have left by `stage` do not count."""
    left = np.broadcast_to(_has_left(model.until_stage, stage), len(model.cells))
    joined = [model.cells[~left][:, [0, k]] for k in (1, 2, 3)]
    joined += [_pairs(link.master, link.nodes) for link in model.links if len(link.dofs) == 6]
    joined += [beams.nodes for beams in model.beams]
    joined += [model.connectors.nodes[:, :2]] if model.connectors else []
    body = components(len(model.nodes), np.vstack(joined))
    position = (model.nodes - model.nodes.mean(axis=0)) / model.size
    motion = _rigid_motions(body, position)

    grounded = model.held | ~active | _abandoned(model, left, stage)[:, None]
    rows = [motion[np.flatnonzero(grounded)]]
    rows += [_spring_rows(model, springs) @ motion for springs in spring_sets(model)]
    for link in model.links:
        if len(link.dofs) < 6:
            carried = _rigid_motions(
                np.full_like(body, body[link.master]), position, motion.shape[1]
            )
            rows.append((motion - carried)[(6 * link.nodes[:, None] + link.dofs).ravel()])
    for bar in model.bars:
        if bar.stage > stage or _has_left(bar.until_stage, stage):
            continue
        stretch = sparse.csr_array((bar.weights * bar.chord / bar.length).reshape(1, -1))
        rows.append(stretch @ motion[(6 * bar.nodes[:, None] + np.arange(3)).ravel()])
    if model.equations:
        scale = sparse.diags_array(np.resize(np.repeat([model.size, 1.0], 3), model.held.size))
        equations = equation_matrix(model) @ scale
        rows.append(sparse.diags_array(1 / abs(equations).sum(axis=1)) @ equations @ motion)
    restraints = sparse.vstack(rows)
    if (loose := _null_space(restraints.T @ restraints)).size:
        when = f"after parts are removed at stage {stage}, " * (stage > 1)
        example = (motion @ loose[:, 0]).reshape(-1, 6)
        raise InputError(when + _describe(model, body, loose, example))


def _has_left(until_stage: Values, stage: int) -> Values:
    return np.greater(until_stage, 0) & np.less_equal(until_stage, stage)


def _abandoned(model: Model, left: Bools, stage: int) -> Bools:
    """The nodes of plates that have left, which nothing else uses. They follow the rest."""
    nodes = np.zeros(len(model.nodes), bool)
    nodes[model.cells[left]] = True
    nodes[model.cells[~left]] = False
    for link in model.links:
        nodes[link.master] = nodes[link.nodes] = False
    for bar in model.bars:
        nodes[bar.nodes] &= _has_left(bar.until_stage, stage)
    for loads in (model.loads, model.dead_loads):
        loaded = nodes & (loads.forces * ~model.held).any(axis=1)
        loaded[model.cells[left & (loads.pressure != 0)]] = True
        if loaded.any():
            where = place(model.nodes[loaded.argmax()])
            raise InputError(
                f"a load acts at {where}, on a plate that is removed at stage {stage} by its "
                "until_stage. Move the load, or keep the plate"
            )
    return nodes


def _spring_rows(model: Model, springs: Springs) -> sparse.csr_array:
    """The matrices' rows at unit length, with translations in units of the model's size."""
    count, width = springs.matrices.shape[:2]
    rows = springs.matrices * np.resize(np.repeat([model.size, 1.0], 3), width)
    element, row = np.nonzero(rows.any(axis=2))
    rows = rows[element, row] / np.linalg.norm(rows[element, row], axis=1, keepdims=True)
    dofs = (6 * springs.nodes[:, :, None] + np.arange(6)).reshape(count, width)[element]
    starts = np.arange(0, rows.size + 1, width)
    return sparse.csr_array((rows.ravel(), dofs.ravel(), starts), (len(rows), model.held.size))


def _null_space(matrix: sparse.csr_array) -> Floats:
    """Of a positive semi-definite matrix. A large one yields up to twelve vectors of it."""
    from scipy.sparse.linalg import splu

    count, zero = matrix.shape[0], 1e-13 * max(abs(matrix).sum(axis=1).max(), 1.0)
    if count < DENSE_BELOW:
        basis = np.eye(count)
    else:  # inverse iteration
        factors = splu((matrix + zero * sparse.eye_array(count)).tocsc())
        basis = np.random.default_rng(0).normal(size=(count, 12))
        for _ in range(3):
            basis = np.linalg.qr(factors.solve(basis))[0]
    values, vectors = np.linalg.eigh(basis.T @ (matrix @ basis))
    return basis @ vectors[:, values < zero]


def _pairs(master: int, nodes: Ints) -> Ints:
    return np.column_stack([np.full_like(nodes, master), nodes])


def _rigid_motions(body: Ints, position: Floats, columns: int = 0) -> sparse.csr_array:
    """(6 x nodes, 6 x bodies): nodal freedoms from each body's translation and rotation."""
    shape = 6 * len(body), columns or 6 * (int(body.max()) + 1)
    return sparse.bsr_array((arm_motions(position), body, np.arange(len(body) + 1)), shape).tocsr()


def _describe(model: Model, body: Ints, loose: Floats, example: Floats) -> str:
    farthest = int(np.linalg.norm(example[:, :3], axis=1).argmax())
    part = body[farthest]
    own = loose[6 * part : 6 * part + 6]
    span, sizes, _ = np.linalg.svd(own, full_matrices=False)
    span = span[:, sizes > 1e-6]
    slides = [axis for axis, row in zip("xyz", span[:3], strict=True) if row @ row > 1 - 1e-6]
    turns = [axis for axis, row in zip("xyz", span[3:], strict=True) if row @ row > 1e-6]
    ways = [f"slide along {', '.join(slides)}"] * bool(slides)
    ways += [f"turn about {', '.join(turns)}"] * bool(turns)
    motion = " and ".join(ways) or "slide"
    nodes, where = body == part, place(model.nodes[farthest])
    if np.count_nonzero(nodes) == 1:
        return f"the node at {where} is a mechanism: its bars and links leave it free to move"
    if nodes[model.cells].all():
        return (
            f"the model is a mechanism: a support is missing, so it can {motion}. The point "
            f"{where} moves most"
        )
    low, high = place(model.nodes[nodes].min(axis=0)), place(model.nodes[nodes].max(axis=0))
    return (
        f"the part from {low} to {high} is a mechanism: it is not connected to the rest of the "
        f"mesh and lacks a support of its own, so it can {motion}"
    )
