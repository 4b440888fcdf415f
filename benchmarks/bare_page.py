"""The yardstick: a Dash page whose slider recolours one small heatmap.

Gated, it keeps one request in flight and then sends the latest value, as our page does.
"""

import logging

import numpy as np
from dash import Dash, Input, Output, dcc, html
from waitress.server import create_server

_GATE = """value => {
    window.latest = value;
    if (window.busy) return dash_clientside.no_update;
    window.busy = true;
    return (window.sent = value);
}"""
_REOPEN = """() => {
    window.busy = window.latest !== window.sent;
    if (window.busy) dash_clientside.set_props("request", {data: (window.sent = window.latest)});
}"""


def heatmap(value):
    z = np.sin(np.arange(100).reshape(10, 10) * value).round(3).tolist()
    return {"data": [{"type": "heatmap", "z": z}], "layout": {"meta": value}}


def main(gated):
    app = Dash(__name__, update_title=None, health_endpoint="healthz")
    slider = dcc.Slider(
        0,
        2,
        0.005,
        value=0.4,
        id="slider-b",
        marks=None,
        updatemode="drag",
        allow_direct_input=False,
    )
    app.layout = html.Div(
        [
            html.Div(slider, style={"width": 276}),
            dcc.Graph(id="grid-figure"),
            dcc.Store(id="request"),
        ]
    )
    source = Input("slider-b", "value")
    if gated:
        app.clientside_callback(_GATE, Output("request", "data"), source)
        app.clientside_callback(_REOPEN, Input("grid-figure", "figure"), prevent_initial_call=True)
        source = Input("request", "data")
    app.callback(Output("grid-figure", "figure"), source)(heatmap)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(app.server, host="127.0.0.1", port=0)
    print(f"http://127.0.0.1:{server.effective_port}/", flush=True)
    server.run()
