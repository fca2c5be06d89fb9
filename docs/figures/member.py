"""A labelled drawing of a member, with the keys of its case file. It is not to scale."""

from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle

STEEL, CUTTING, CONCRETE, INK = "#dde3e9", "#fde7b0", "#ececec", "#39424c"
KEY, SIGN = "#1f5fa8", "#c0281c"
LENGTH, DEPTH, FLANGE, TOE, HEEL, LOAD, PLATE, SLAB = 3600, 460, 26, 1150, 440, 3150, 45, 150
TOP = DEPTH - FLANGE / 2  # z is from the bottom flange's mid-plane
CODE = {"color": KEY, "family": "monospace", "fontsize": 8}
ARCH = {"connectionstyle": "arc3,rad=-0.45"}
LINE = {"shrinkA": 0, "shrinkB": 0, "linewidth": 0.7, "mutation_scale": 7}


def box(ax, x, z, width, height, colour=INK, **style):
    ax.add_patch(Rectangle((x, z), width, height, fc=colour, ec=INK, lw=0.7, **style))


def arrow(ax, start, end, colour, style="-|>", **more):
    ax.annotate("", end, start, arrowprops=LINE | {"arrowstyle": style, "color": colour} | more)


def name(ax, text, point, place, **style):
    leader = LINE | {"arrowstyle": "-", "color": style.get("color", "k"), "shrinkA": 2}
    ax.annotate(text, point, place, ha="center", va="center", arrowprops=leader, **style)


def length(ax, key, start, end, z, reach):
    """A horizontal dimension at the level z, with a witness line from the level `reach`."""
    arrow(ax, (start, z), (end, z), KEY, "<|-|>")
    ax.plot([end, end], [z, reach], color=KEY, lw=0.4)
    ax.text((start + end) / 2, z + 18, key, ha="center", va="bottom", **CODE)


def height(ax, key, low, high, x, reach):
    arrow(ax, (x, low), (x, high), KEY, "<|-|>")
    ax.hlines([low, high], x, reach, color=KEY, lw=0.4)
    left = x < reach
    place = {"ha": "right" if left else "left", "va": "center", "rotation": 90}
    ax.text(x + (-18 if left else 25), (low + high) / 2, key, **place, **CODE)


def axes_at(ax, origin, across, size):
    x, z = origin
    for text, tip, place in (
        (across, (x + size, z), (x + size, z + 70)),
        ("z", (x, z + size), (x + 105, z + size - 10)),
    ):
        arrow(ax, origin, tip, SIGN, linewidth=1.4, mutation_scale=10)
        ax.text(*place, text, color=SIGN, ha="center", va="center", style="italic", size=11)
    ax.plot(x, z, "o", color=SIGN, ms=3.5)


def elevation(ax):
    box(ax, -330, -1150, 330, 2250, STEEL)
    for x in (-330, -30):
        box(ax, x, -1150, 30, 2250)
    box(ax, 0, -HEEL - 90, PLATE, HEEL + TOP + 90, "#8d98a4")
    box(ax, PLATE, TOP, LENGTH - PLATE, SLAB, CONCRETE, hatch="..")
    box(ax, PLATE, 0, LENGTH - PLATE, TOP, STEEL)
    ax.add_patch(Polygon([(PLATE, 0), (TOE, 0), (PLATE, -HEEL)], fc=CUTTING))
    ax.plot([PLATE + 10, TOE - 10], [-HEEL, -8], color=INK, lw=3, solid_capstyle="butt")
    for z in (-FLANGE / 2, TOP - FLANGE):
        box(ax, PLATE, z, LENGTH - PLATE, FLANGE)
    box(ax, TOE - 12, 0, 24, TOP)

    name(ax, "column", (-165, 900), (-600, 1000))
    name(ax, "end plate", (20, 330), (-620, 620))
    name(ax, "slab", (650, TOP + 90), (520, 830))
    name(ax, "stiffener", (TOE, 300), (1480, 220))
    name(ax, "toe", (TOE, -15), (1400, -200), weight="bold")
    name(ax, "heel", (PLATE + 15, -HEEL), (330, -570), weight="bold")
    name(ax, "cutting", (450, -150), (850, -400), weight="bold")
    name(ax, "top flange", (2150, TOP - FLANGE), (2350, 290))
    name(ax, "bottom flange,\ncompressed in hogging", (2200, -15), (2450, -300))
    ax.text(2750, 150, "web", ha="center")

    length(ax, "haunch.length", 0, TOE, -760, -30)
    length(ax, "load.at", 0, LOAD, -920, -30)
    length(ax, "member.length", 0, LENGTH, -1080, -30)
    height(ax, "haunch.depth", -HEEL, 0, -430, PLATE)
    height(ax, "column.height", -1150, TOP / 2, -700, -330)
    axes_at(ax, (0, 0), "x", 330)
    arrow(ax, (LOAD, 1020), (LOAD, TOP), SIGN, linewidth=1.8, mutation_scale=13)
    ax.text(LOAD, 1050, "load and deflection:\npositive downward", color=SIGN, ha="center")
    arrow(ax, (1350, 800), (2150, 800), SIGN, "<|-|>", linewidth=1.4, mutation_scale=10, **ARCH)
    ax.text(1750, 1050, "moment and slope:\npositive in hogging", color=SIGN, ha="center")
    ax.text(1500, -1300, "Elevation", ha="center", weight="bold")


def section(ax, y=4650, width=340):
    box(ax, y - 400, TOP, 800, SLAB, CONCRETE, hatch="..")
    box(ax, y - 9, -HEEL, 18, HEEL, CUTTING)
    box(ax, y - 9, 0, 18, TOP)
    for z in (-HEEL - FLANGE / 2, -FLANGE / 2, TOP - FLANGE):
        box(ax, y - width / 2, z, width, FLANGE)
    height(ax, "section.depth", -FLANGE / 2, TOP, y - 520, y - width / 2)
    name(ax, "slab.depth", (y + 250, TOP + SLAB / 2), (y + 300, 820), **CODE)
    name(ax, "section.flange", (y + 150, TOP - FLANGE), (y + 680, 330), **CODE)
    name(ax, "section.web", (y + 9, 170), (y + 680, 190), **CODE)
    name(ax, "haunch.web", (y + 9, -230), (y + 520, -200), **CODE)
    name(ax, "haunch.flange", (y + 170, -HEEL), (y + 650, -360), **CODE)
    arrow(ax, (y - width / 2, -600), (y + width / 2, -600), KEY, "<|-|>")
    ax.vlines([y - width / 2, y + width / 2], -600, -HEEL, color=KEY, lw=0.4)
    ax.text(y, -640, "section.width", ha="center", va="top", **CODE)
    axes_at(ax, (y, 0), "y", 300)
    ax.text(y, -1300, "Section at the heel,\nlooking toward the column", ha="center", weight="bold")


def figure():
    drawn = Figure(figsize=(10, 4.3))
    ax = drawn.add_axes((0, 0, 1, 1), aspect="equal", xlim=(-900, 5720), ylim=(-1400, 1350))
    ax.set_axis_off()
    elevation(ax)
    section(ax)
    return drawn
