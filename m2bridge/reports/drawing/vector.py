"""A scene as SVG and as TikZ, which need no extra."""

from html import escape

from m2bridge.reports import latex
from m2bridge.reports.drawing import scene as style
from m2bridge.reports.drawing.scene import Scene

POINTS_PER_CM = 72 / 2.54


def svg(scene: Scene) -> str:
    def at(point: complex) -> tuple[str, str]:
        return (
            f"{point.real * POINTS_PER_CM:.2f}",
            f"{(scene.size.imag - point.imag) * POINTS_PER_CM:.2f}",
        )

    def path(controls: tuple[complex, ...], paint: str) -> str:
        start, *rest = (",".join(at(point)) for point in controls)
        return f'<path d="M{start} C{" ".join(rest)}" fill="none" {paint}/>'

    def pill(centre: complex, width: float, height: float, paint: str) -> str:
        x, y = at(centre + complex(-width, height) / 2)
        width, height = width * POINTS_PER_CM, height * POINTS_PER_CM
        return (
            f'<rect x="{x}" y="{y}" width="{width:.2f}" '
            f'height="{height:.2f}" rx="{height / 2:.2f}" {paint}/>'
        )

    def text(centre: complex, words: object, points: int) -> str:
        x, y = at(centre - 0.34j * points / POINTS_PER_CM)
        return f'<text x="{x}" y="{y}" font-size="{points}">{escape(str(words))}</text>'

    width, height = at(scene.size.real)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" '
        f'height="{height}pt" viewBox="0 0 {width} {height}" '
        f'font-family="serif" text-anchor="middle" fill="{style.INK}">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    glow = f'stroke="{style.HIGHLIGHT}" stroke-width="{style.HIGHLIGHT_POINTS}"'
    parts += [path(curve.controls, glow) for curve in scene.curves if curve.is_highlighted]
    for curve in scene.curves:
        dashes = ' stroke-dasharray="3.5 2"' * curve.is_negative
        parts.append(
            path(
                curve.controls,
                f'stroke="{curve.colour}" stroke-width="{style.LINE_POINTS}"{dashes}',
            )
        )
    for curve in scene.curves:
        parts.append(
            pill(
                curve.label_at, curve.label_width, style.LABEL_HEIGHT, f'fill="{curve.label_fill}"'
            )
        )
        parts.append(text(curve.label_at, curve.number, style.NUMBER_POINTS))
    for node in scene.nodes:
        paint = f'fill="{node.fill}" stroke="{style.INK}" stroke-width="0.7"'
        parts += [
            pill(node.centre, node.width, style.VERTEX_HEIGHT, paint),
            text(node.centre, node.name, style.NAME_POINTS),
        ]
    return "\n".join([*parts, "</svg>\n"])


def tikz(scene: Scene) -> str:
    def at(point: complex) -> str:
        return f"({point.real:.2f},{point.imag:.2f})"

    def colour(code: str) -> str:
        red, green, blue = bytes.fromhex(code[1:])
        return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"

    def path(controls: tuple[complex, ...], kind: str) -> str:
        start, first, second, end = map(at, controls)
        return rf"\draw[{kind}] {start} .. controls {first} and {second} .. {end};"

    glow = colour(style.HIGHLIGHT)
    lines = [
        r"% Needs \usepackage{tikz}.",
        r"\begin{tikzpicture}[",
        rf"  positive/.style={{draw={colour(style.POSITIVE)}, line width={style.LINE_POINTS}pt}},",
        (
            rf"  negative/.style={{draw={colour(style.NEGATIVE)}, "
            rf"line width={style.LINE_POINTS}pt, dashed}},"
        ),
        rf"  witness/.style={{draw={glow}, line width={style.HIGHLIGHT_POINTS}pt}},",
        r"  number/.style={fill=white, inner sep=1.2pt, rounded corners=3pt, font=\scriptsize},",
        rf"  witness number/.style={{number, fill={glow}}},",
        (
            rf"  vertex/.style={{draw, fill=white, minimum "
            rf"size={style.VERTEX_HEIGHT}cm, inner xsep=3pt, inner ysep=0pt,"
        ),
        rf"    rounded corners={style.VERTEX_HEIGHT / 2}cm, font=\small}},",
        rf"  other camp/.style={{vertex, fill={colour(style.CAMP_FILLS[1])}}}]",
    ]
    lines += [path(curve.controls, "witness") for curve in scene.curves if curve.is_highlighted]
    lines += [
        path(curve.controls, "negative" if curve.is_negative else "positive")
        for curve in scene.curves
    ]
    for curve in scene.curves:
        lines.append(
            rf"\node[{'witness ' * curve.is_highlighted}number] at "
            rf"{at(curve.label_at)} {{{curve.number}}};"
        )
    for node in scene.nodes:
        kind = "vertex" if node.fill == style.CAMP_FILLS[0] else "other camp"
        lines.append(rf"\node[{kind}] at {at(node.centre)} {{{latex.escape(node.name)}}};")
    return "\n".join([*lines, "\\end{tikzpicture}\n"])
