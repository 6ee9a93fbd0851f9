"""A scene as PNG or PDF, through matplotlib."""

import io
import warnings

from m2bridge.errors import InputError
from m2bridge.reports.drawing import scene as style
from m2bridge.reports.drawing.scene import Scene

_DOTS_PER_INCH = 250
_MAX_PIXELS = 6000


def plotted(scene: Scene, kind: str) -> bytes:
    try:
        from matplotlib import rc_context
        from matplotlib.figure import Figure
        from matplotlib.patches import FancyBboxPatch, PathPatch
        from matplotlib.path import Path
    except ImportError:
        raise InputError(
            f"{kind.upper()} needs matplotlib: install the plot extra, or draw .svg or .tex"
        ) from None

    inches = scene.size / 2.54
    figure = Figure(figsize=(inches.real, inches.imag))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.size.real), ylim=(0, scene.size.imag))
    axes.set_axis_off()

    def path(controls: tuple[complex, ...]) -> Path:
        return Path(
            [(point.real, point.imag) for point in controls], [Path.MOVETO, *[Path.CURVE4] * 3]
        )

    def pill(
        centre: complex,
        width: float,
        height: float,
        fill: str,
        outline: str,
        words: object,
        points: int,
    ) -> None:
        corner, shape = (
            (centre.real - width / 2, centre.imag - height / 2),
            f"round,pad=0,rounding_size={min(width, height) / 2}",
        )
        axes.add_patch(
            FancyBboxPatch(
                corner,
                width,
                height,
                boxstyle=shape,
                facecolor=fill,
                edgecolor=outline,
                linewidth=0.7,
            )
        )
        axes.text(
            *(centre.real, centre.imag, str(words)),
            size=points,
            color=style.INK,
            family="STIXGeneral",
            ha="center",
            va="center_baseline",
            parse_math=False,
            usetex=False,
        )

    for curve in scene.curves:
        if curve.is_highlighted:
            axes.add_patch(
                PathPatch(
                    path(curve.controls),
                    fill=False,
                    color=style.HIGHLIGHT,
                    linewidth=style.HIGHLIGHT_POINTS,
                )
            )
    for curve in scene.curves:
        dashes = "dashed" if curve.is_negative else "solid"
        axes.add_patch(
            PathPatch(
                path(curve.controls),
                fill=False,
                color=curve.colour,
                linewidth=style.LINE_POINTS,
                linestyle=dashes,
            )
        )
    for curve in scene.curves:
        pill(
            curve.label_at,
            curve.label_width,
            style.LABEL_HEIGHT,
            curve.label_fill,
            "none",
            curve.number,
            style.NUMBER_POINTS + 1,
        )
    for node in scene.nodes:
        pill(
            node.centre,
            node.width,
            style.VERTEX_HEIGHT,
            node.fill,
            style.INK,
            node.name,
            style.NAME_POINTS + 1,
        )
    output = io.BytesIO()
    # Journals refuse Type 3 fonts.
    with rc_context({"pdf.fonttype": 42}), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(
            output,
            format=kind,
            dpi=min(_DOTS_PER_INCH, _MAX_PIXELS / max(inches.real, inches.imag)),
        )
    if any("missing from" in str(warning.message) for warning in caught):
        warnings.warn(
            "the font lacks some letters of the names; an .svg drawing keeps them", stacklevel=3
        )
    return output.getvalue()
