"""The HTML document that Dash renders into."""

from dataclasses import asdict
from html import escape
from urllib.parse import quote

from braess_core.figures._common.style import FONT, THEMES

from . import assets

# The banners are outside Dash's part of the page, so that they show even if Dash never starts.
_INDEX = """<!DOCTYPE html>
<html lang="en" data-prefix="{prefix}">
<head>
{{%metas%}}
<title>{{%title%}}</title>
<meta name="description" content="Explore Braess' paradox on grids, with exact equilibria.">
<link rel="icon" type="image/svg+xml" href="{icon}">
<link rel="preload" as="font" href="{prefix}assets/fonts/inter.woff2" crossorigin>
<style>{colors}</style>
<script>{boot}</script>
{{%css%}}
{modules}
</head>
<body>
<noscript>Braess Grid needs JavaScript.</noscript>
<div id="banners"><div id="broken" role="alert"></div><div id="offline" role="alert"></div></div>
{{%app_entry%}}
{{%config%}}{{%scripts%}}{{%renderer%}}
</body>
</html>"""


def index_page(prefix: str, folder: str, modules: list[str]) -> str:
    base = escape(prefix + folder)
    always = (name for name in modules if not name.startswith("network/"))  # see main.js
    tags = [f'<link rel="modulepreload" href="{base}{name}">' for name in always]
    return _INDEX.format(
        prefix=escape(prefix),
        # The icon is inline, or the browser would ask for it whenever the address changes.
        icon="data:image/svg+xml," + quote(assets.text("favicon.svg")),
        colors=_colors(),
        boot=assets.text("boot.js"),
        modules="\n".join([*tags, f'<script type="module" src="{base}main.js"></script>']),
    )


def _colors() -> str:
    def variables(name: str) -> str:
        plain = {key: x for key, x in asdict(THEMES[name]).items() if isinstance(x, str)}
        return f"color-scheme:{name};" + "".join(f"--{key}:{x};" for key, x in plain.items())

    return (
        f":root{{--font:{FONT};{variables('light')}}}"
        f"@media screen{{:root[data-theme=dark]{{{variables('dark')}}}"  # paper is always light
        f"@media(prefers-color-scheme:dark){{:root:not([data-theme]){{{variables('dark')}}}}}}}"
    )
