"""What --help says of the program and of each command."""

import textwrap
from typing import NamedTuple

ABOUT = """\
Shell finite-element analysis of the buckling and collapse of steel and composite
beams, or of any plated structure. A model is a TOML case file, in N, mm and MPa."""

FIRST_STEPS = """\
example:
  fe-buckle new --out beam.toml
  fe-buckle preview beam.toml --out results/preview
  fe-buckle run beam.toml --out results/collapse

Then open results/collapse/report.html. `fe-buckle COMMAND --help` describes a command.

exit codes:
  0 finished, 1 stopped early with the results so far saved, 2 bad input"""


class Help(NamedTuple):
    summary: str
    more: str
    examples: tuple[str, ...]


COMMANDS = {
    "new": Help(
        "write an example case file to edit",
        "Its comments explain each key. An existing file is never replaced.",
        ("--out beam.toml", "two-span"),
    ),
    "preview": Help(
        "draw the mesh, supports, loads and imperfection",
        "Use it to check a model before a long analysis. It writes preview.png, and prints the "
        "total load. A cone marks each restrained translational degree of freedom.",
        ("beam.toml --out results/preview",),
    ),
    "demo": Help(
        "analyse a published test, to see what the program does",
        "It finds the buckling modes of Rackham's specimen B3, follows its collapse, and compares "
        "that with the measurements.",
        ("--out results/demo",),
    ),
    "run": Help(
        "analyse one case",
        "The key analysis.kind chooses the analysis: la is linear static, lba is eigenvalue "
        "buckling (*BUCKLE), vibration gives natural frequencies (*FREQUENCY), and gmnia follows "
        "the collapse with large displacements, plasticity and imperfections (*STATIC, RIKS). "
        "Open report.html in the results folder. Earlier results there are moved to earlier-1.",
        (
            "beam.toml --out results/collapse",
            "beam.toml --out results/modes --set analysis.kind=lba",
        ),
    ),
    "draw": Help(
        "draw a figure of saved results, as PNG, PDF or SVG",
        "Nothing is analysed again. A deformed shape or a mode is shown in 3D, in plan and in "
        "section, unless you choose the views.",
        (
            "results/collapse --figure curve --out curve.pdf",
            "results/collapse --field von_mises --step highest --out peak.png",
            "results/modes --mode 2 --view plan,section --out mode.svg",
        ),
    ),
    "animate": Help(
        "save a collapse as an animated GIF",
        "It shows the deforming model beside its curve, in up to 60 frames.",
        ("results/collapse",),
    ),
    "compare": Help(
        "compare a run with your own test curve",
        "It draws the two together, and gives the errors at the peak and along the curve. The "
        "test's units are read from its headings.",
        ("results/collapse test.csv",),
    ),
    "validate": Help(
        "compare the model with Rackham's published tests",
        "It analyses four sub-assembly tests and the main beam test, in several minutes. --set "
        "changes every model alike, and the main beam then runs only if you name it.",
        ("b2 --out results/validation",),
    ),
    "check": Help(
        "evaluate the design formulae for a member",
        "It tabulates each method's critical moment, slenderness and resistance, and marks any "
        "that is outside its range. Partial factors are 1 unless you ask for them.",
        ("beam.toml --out results/formulae --shell",),
    ),
    "import": Help(
        "convert an Abaqus or CalculiX input file to a case",
        "Use it to edit the model or vary it in a study. `run` also takes an .inp file directly.",
        ("girder.inp --out girder.toml",),
    ),
    "export": Help(
        "write a case as an Abaqus or CalculiX input file",
        "Use it to check a result in another program.",
        ("beam.toml --out beam.inp",),
    ),
    "signature": Help(
        "plot a section's critical moment against half-wavelength",
        "This is the signature curve of a finite strip analysis, in uniform hogging. Its minima "
        "are the local and distortional buckling moments.",
        ("beam.toml --out results/signature",),
    ),
    "converge": Help(
        "run a mesh convergence study",
        "It halves the element size from each mesh to the next, and extrapolates the result with "
        "an error estimate. A member starts at twice its mesh.size, and a mesh file as it is.",
        ("beam.toml --out results/mesh --set analysis.kind=lba",),
    ),
    "study": Help(
        "run a parametric study",
        "The cases run in parallel, and each gets a row of results.csv. If the study is "
        "interrupted, the same command resumes it. `fe-buckle new study` writes one to edit.",
        ("study.toml --dry-run", "study.toml --out results/study"),
    ),
    "plot": Help(
        "plot one column of a study or a CSV file against others",
        "Given a run's folder, it plots the columns of curve.csv. The axes are labelled in words "
        "and units, from the columns' names.",
        (
            "results/study --x haunch.length --y peak_moment_kNm --out peak.pdf",
            "results/collapse --x deflection_mm --y load_kN --out load.svg",
        ),
    ),
    "calibrate": Help(
        "assess or fit a design formula against results",
        "It gives the mean and scatter of observed over predicted, and the characteristic and "
        "design factors of EN 1990 Annex D. Its figures are saved as PNG and PDF.",
        ("tests.csv --observed test_kN --predicted model_kN --out results/fit",),
    ),
}


def description(name: str) -> str:
    summary, more, _ = COMMANDS[name]
    return textwrap.fill(f"{summary[0].upper()}{summary[1:]}. {more}", 79, break_on_hyphens=False)


def examples(name: str) -> str:
    return "\n".join(["example:", *(f"  fe-buckle {name} {e}" for e in COMMANDS[name].examples)])
