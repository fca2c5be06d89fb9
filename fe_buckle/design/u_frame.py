"""The inverted U-frame method of EN 1994-1-1, and its simplified form."""

import numpy as np
from numpy.typing import ArrayLike

from fe_buckle.arrays import Values
from fe_buckle.design.bare_steel import eurocode_alpha
from fe_buckle.design.curves import eurocode_reduction
from fe_buckle.design.local import section_class
from fe_buckle.design.region import Region, Resistance

TERMS = 40


def c4_factor(moments: ArrayLike) -> float:
    """C4 for a diagram at equal spacings, hogging positive, relative to its largest hogging value.

    The tables' beam has the foundation folded into its torsion, G J + ks L²/π². With χ the ratio
    of flange bending to that (Rackham's 3.48), it buckles where ∫ χ θ''² + θ'² = C4 √χ ∫ m θ'².
    C4 is the least value over χ, here by Ritz's method with sine waves.
    """
    from scipy.optimize import minimize_scalar

    given, x = np.asarray(moments, dtype=float), (np.arange(800) + 0.5) / 800
    m = np.interp(x, np.linspace(0, 1, len(given)), given / given.max())
    waves = np.pi * np.arange(1, TERMS + 1)
    slopes = np.cos(np.outer(waves, x))
    work = 2 * (slopes * m) @ slopes.T / len(x)

    def factor(log_chi: float) -> float:
        scale = (np.exp(log_chi) * waves**2 + 1) ** -0.5
        largest = np.linalg.eigvalsh(work * np.outer(scale, scale))[-1]
        return float(np.exp(-log_chi / 2) / max(largest, 1e-12))

    grid = np.linspace(-14, 2, 17)
    best = grid[np.argmin([factor(value) for value in grid])]
    return float(minimize_scalar(factor, bounds=(best - 1, best + 1), method="bounded").fun)


def frame_stiffness(region: Region) -> tuple[Values, Values]:
    """k2 of the web, and ks of the web and the slab in series, in N mm/rad per mm."""
    web = region.E * region.section.web**3 / (4 * (1 - region.nu**2) * region.section.height)
    return web, web / (1 + web / np.maximum(region.slab_stiffness, 1e-30))


def ec4(region: Region) -> Resistance:
    s, cracked, length, E = region.section, region.cracked, region.length, region.E
    web, ks = frame_stiffness(region)
    lever = s.depth + region.bar_height - s.centroid
    inverse_e = s.area * lever * (cracked.area - s.area) / (cracked.area * s.major_inertia)
    polar = s.height**2 / 4 + (s.major_inertia + s.minor_inertia) / s.area
    kc = s.height * cracked.inertia / s.major_inertia / (polar * inverse_e + s.height)
    c4, flange = c4_factor(region.moments), s.flange * s.width**3 / 12
    critical = (
        kc
        * c4
        / length
        * np.sqrt((region.G * s.torsion_constant + ks * (length / np.pi) ** 2) * E * flange)
    )

    grade = section_class(region, "ec3").section
    elastic = region.fy * cracked.inertia / np.maximum(cracked.centroid, s.depth - cracked.centroid)
    capacity = np.where(grade <= 2, cracked.plastic_moment, elastic)[()]
    slenderness = np.sqrt(capacity / critical)
    alpha = eurocode_alpha(region)
    chi = eurocode_reduction(slenderness, alpha)
    steps = {
        "k2": web,
        "ks": ks,
        "kc": kc,
        "C4": c4,
        "Iafz": flange,
        "class": grade,
        "MRk": capacity,
        "alpha": alpha,
        "chi": chi,
    }
    outside = {
        "class 4": grade == 4,
        "kc is for equal flanges": region.unequal_flanges & np.greater(region.bar_area, 0),
        "the haunch is ignored": region.haunched,
    }
    return Resistance(
        chi * capacity,
        "EN 1994-1-1, 6.4.2, with Rackham's (3.47)",
        critical,
        slenderness,
        steps,
        outside,
    )


def ec4_simplified(region: Region) -> Resistance:
    """With the outer exponent 1/4 of Rackham's (5.4), where the scan of (3.51) has 1/2."""
    s, c4 = region.section, c4_factor(region.moments)
    strain = (1 - region.nu**2) * np.pi * region.mean_fy / (region.E * c4)
    shape = 1 + s.web * s.height / (4 * s.width * s.flange)
    slenderness = shape * (24 * strain**2 * (s.height / s.web) ** 3 * s.flange / s.width) ** 0.25
    alpha = 0.49 if region.welded else 0.21
    chi, plastic = eurocode_reduction(slenderness, alpha), region.plastic_moment
    steps: dict[str, Values] = {
        "C4": c4,
        "fy": region.mean_fy,
        "alpha": alpha,
        "chi": chi,
        "Mp": plastic,
    }
    outside = {
        **region.flexible_slab,
        "class 3 or 4": section_class(region, "ec3").section > 2,
        "unequal flanges": region.unequal_flanges,
        "the haunch is ignored": region.haunched,
    }
    return Resistance(
        chi * plastic,
        "Rackham (1992), (5.4)",
        plastic / slenderness**2,
        slenderness,
        steps,
        outside,
    )
