r"""A small grid with its flows, as LaTeX that compiles alone and that a document can \input."""

from braess_core._base.errors import InputError
from braess_core._base.numbers import number_text, ratio_text
from braess_core.figures._common.style import THEMES
from braess_core.grid._model.scenario import COEFFICIENTS, Scenario
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._solver.shares import EMPTY

from .words import exact_scenario_text

MAX_SIDE = 20  # past this the labels are too small to read in print
_CELL = 1.7  # cm: room for the longest number between the numbers of the crossing roads

# \@nodocument is \relax once a document has begun.
_OPENING = r"""% Compile this file alone, or \input it in a document that has \usepackage{tikz}.
% Before the \input, \def\BraessNoValues{} leaves out the numbers on the roads,
% and \def\BraessNoTitle{} the words above the picture.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \let\BraessAlone\undefined
\else
  \documentclass{article}
  \usepackage{tikz}
  \def\BraessAlone{}
  \begin{document}
\fi
\ifdefined\BraessBox\else\newsavebox\BraessBox\fi
\begingroup"""

# Cells keep one size, so that the numbers always have room. The whole is scaled instead.
_FITTING = r"""\ifdefined\BraessAlone
  \linewidth=\ifdim\wd\BraessBox>13cm \wd\BraessBox\else 13cm\fi
\else
  \ifdim\wd\BraessBox>\linewidth
    \sbox\BraessBox{\resizebox{\linewidth}{!}{\usebox\BraessBox}}\fi
  \ifdim\ht\BraessBox>0.7\textheight
    \sbox\BraessBox{\resizebox{!}{0.7\textheight}{\usebox\BraessBox}}\fi
\fi"""

_CLOSING = r"""\ifdefined\BraessAlone % a page cut to the figure
  \sbox\BraessBox{\fboxsep=4mm \fboxrule=0pt \fbox{\usebox\BraessBox}}
  \ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth \let\pdfpageheight\pageheight\fi
  \global\pdfpagewidth=\wd\BraessBox
  \global\pdfpageheight=\dimexpr\ht\BraessBox+\dp\BraessBox\relax
  \global\hoffset=-1in \global\voffset=-1in
  \shipout\hbox{\usebox\BraessBox}
\else
  \par\noindent\usebox\BraessBox\par
\fi
\endgroup
\ifdefined\BraessAlone\def\BraessAlone{\end{document}}\expandafter\BraessAlone\fi
"""


def check_size(s: Scenario) -> None:
    if max(s.m, s.n) > MAX_SIDE:
        field = "m" if s.m > MAX_SIDE else "n"
        raise InputError(field, f"{field} must be at most {MAX_SIDE} for a TikZ picture.")


def to_tikz(r: Equilibrium) -> str:
    s, theme = r.scenario, THEMES["light"]
    check_size(s)
    colors = {"Road": theme.ramp[2], "Chord": theme.verdict(r.verdict)}
    lines = [
        f"% Braess Ratio {r.ratio:.9f} on a {exact_scenario_text(s)}",
        _OPENING,
        *(
            rf"\definecolor{{Braess{name}}}{{HTML}}{{{x[1:].upper()}}}"
            for name, x in colors.items()
        ),
        r"\sbox\BraessBox{%",
        *_picture(r),
        "}",
        _FITTING,
        r"\sbox\BraessBox{\begin{minipage}[b]{\linewidth}\small\raggedright",
        r"\ifdefined\BraessNoTitle\else",
        *(rf"  {line}\par" for line in _heading(r)),
        r"\medskip\fi",
        r"\centerline{\usebox\BraessBox}\medskip\footnotesize",
        *(rf"\mbox{{{entry}}}\hskip 1.2em plus 1em" for entry in _key(r)),
        r"\ifdefined\BraessNoValues\else\mbox{Numbers: each road's flow}\fi",
        r"\end{minipage}}",
        _CLOSING,
    ]
    return "\n".join(lines)


def _picture(r: Equilibrium) -> list[str]:
    s = r.scenario
    top = max(float(r.flows.max()), r.chord_flow)

    def arrow(flow: float) -> str:
        return f"line width={0.3 + 1.7 * flow / top:.2f}pt" if flow > EMPTY * s.q else "dashed"

    roads, values = [], []
    for ((i, j), (x, y)), flow in zip(r.roads.tolist(), r.flows.tolist(), strict=True):
        used = flow > EMPTY * s.q
        color = "BraessRoad" if used else "gray"
        short = ", shorten >=6.5pt" if (x, y) in (s.u, s.v, (s.m, s.n)) else ""  # of a disc
        roads.append(rf"  \draw[road, {color}, {arrow(flow)}{short}] ({i},{j}) -- ({x},{y});")
        if used:
            turn, middle = "" if x > i else "rotate=90, ", f"{(i + x) / 2:g},{(j + y) / 2:g}"
            text = number_text(flow, 3).replace("−", "-")
            values.append(rf"  \node[{turn}flow] at ({middle}) {{{text}}};")
    names = {(0, 0): "s", (s.m, s.n): "t"}
    if s.chord:
        u, v = s.chord
        style = f"road, BraessChord, {arrow(r.chord_flow)}, shorten >=7pt"
        roads.append(rf"  \draw[{style}] {u} to[bend {_inward(s, u, v)}=20] {v};")
        for place, name in ((u, "u"), (v, "v")):
            names[place] = f"{names[place]}{{,}}{name}" if place in names else name
    bare = min(_CELL, 12 / s.m, 14 / s.n)
    return [
        rf"\def\BraessCell{{{_CELL}cm}}\ifdefined\BraessNoValues\def\BraessCell{{{bare:.2f}cm}}\fi",
        r"\begin{tikzpicture}[x=\BraessCell, y=\BraessCell, font=\fontsize{8}{8}\selectfont,",
        r"  road/.style={-stealth, shorten >=4pt, shorten <=3pt},",
        r"  flow/.style={font=\fontsize{6}{6}\selectfont, above=2pt, inner sep=0.5pt,",
        r"    fill=white, fill opacity=0.85, text opacity=1},",
        r"  named/.style={circle, draw, fill=white, inner sep=0pt, minimum size=12pt}]",
        *roads,
        rf"  \foreach \i in {{0,...,{s.m}}} \foreach \j in {{0,...,{s.n}}}"
        r" \fill (\i,\j) circle (1.5pt);",
        rf"  \foreach \i in {{0,...,{s.m}}} \node[gray, below=8pt] at (\i,0) {{\i}};",
        rf"  \foreach \j in {{0,...,{s.n}}} \node[gray, left=9pt] at (0,\j) {{\j}};",
        r"  \ifdefined\BraessNoValues\else",
        *values,
        r"  \fi",
        *(rf"  \node[named] at {place} {{${name}$}};" for place, name in names.items()),
        r"\end{tikzpicture}%",
    ]


def _inward(s: Scenario, u: tuple[int, int], v: tuple[int, int]) -> str:
    """The side of the chord on which the middle of the grid lies."""
    turn = (v[0] - u[0]) * (s.n / 2 - u[1]) - (v[1] - u[1]) * (s.m / 2 - u[0])
    return "left" if turn > 0 else "right"


def _heading(r: Equilibrium) -> list[str]:
    s = r.scenario
    grid = rf"${s.m}\times{s.n}$ grid with demand $q$. A road takes $ax+b$ at flow $x$"
    names = COEFFICIENTS if s.chord else "abq"
    values = ", ".join(f"${name}={_math(getattr(s, name), 10)}$" for name in names)
    if s.chord and s.toll:
        values += f", toll ${_math(s.toll, 10)}$"
    if s.chord is None:
        return [r"\textbf{Traffic without a new road}", f"{grid}.", values]
    return [
        r"\textbf{Traffic with the new road}",
        f"{grid}, and the chord, a new road, $cx+d$.",
        f"$u={s.u}$, $v={s.v}$, {values}",
        f"Braess Ratio, total time with the chord over without: {ratio_text(r.excess)}.",
    ]


def _key(r: Equilibrium) -> list[str]:
    def mark(style: str) -> str:
        return rf"\tikz[baseline=-0.6ex]\draw[-stealth, {style}] (0,0) -- (0.5,0);~"

    key = [
        mark("BraessRoad, thick") + "road, wider with more flow",
        mark("gray, dashed") + "empty road",
    ]
    if r.scenario.chord:
        style = "thick" if r.chord_flow else "dashed"
        chord = f"chord from $u$ to $v$, with flow ${_math(r.chord_flow, 4)}$"
        key.append(mark(f"BraessChord, {style}") + chord)
    return [*key, "$s$, $t$: where trips start and end"]


def _math(value: float, digits: int) -> str:
    figures, _, power = f"{value:.{digits}g}".partition("e")
    return rf"{figures}\times10^{{{int(power)}}}" if power else figures
