"""A grid and its chord as a general network."""

from braess_core.network import Network, Place, Road

from .lattice import Vertex, road_ends


def grid_network(
    m: int,
    n: int,
    chord: tuple[Vertex, Vertex] | None,
    a: float,
    b: float,
    c: float,
    d: float,
    q: float,
) -> Network:
    ids = {(i, j): f"({i},{j})" for i in range(m + 1) for j in range(n + 1)}
    roads = [Road(ids[tuple(u)], ids[tuple(v)], a, b) for u, v in road_ends(m, n).tolist()]
    name = f"The {m}×{n} grid"
    if chord is not None:
        roads.append(Road(ids[chord[0]], ids[chord[1]], c, d, name="Chord"))
        name += " with a chord"
    places = [Place(text, *vertex) for vertex, text in ids.items()]
    return Network(roads, {(ids[0, 0], ids[m, n]): q}, places, name=name)
