"""Turn restrictions, and the part of the streets in which every place can reach every other."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from . import tags
from .extract import Relation
from .segments import Segment, meeting

USED, NEEDLESS = "used", "needless"


class Turn(NamedTuple):
    before: Segment
    node: int
    after: Segment


def banned_turns(
    restrictions: Iterable[Relation], segments: Sequence[Segment]
) -> tuple[list[Turn], Counter[str]]:
    """The turns, and a count of the restrictions by what became of them."""
    at, ways = meeting(segments), {segment.ways[0] for segment in segments}
    banned: list[Turn] = []
    fates: Counter[str] = Counter()
    for relation in restrictions:
        rule = tags.turn_rule(relation.tags)
        sources, targets = relation.ids("w", "from"), relation.ids("w", "to")
        is_elsewhere = bool(sources) and ways.isdisjoint(sources)
        is_elsewhere |= rule.startswith("no_") and bool(targets) and ways.isdisjoint(targets)
        if is_elsewhere or not (rule or tags.is_timed(relation.tags)):
            fates[NEEDLESS] += 1
        elif tags.is_timed(relation.tags):
            fates["holding only at some times"] += 1
        elif relation.ids("w", "via"):
            fates["running through more than one junction"] += 1
        elif (turns := _turns(relation, rule, at)) is None:
            fates["not fitting the roads that were kept"] += 1
        else:
            fates[USED] += 1
            banned += turns
    return list(dict.fromkeys(banned)), fates


def _turns(relation: Relation, rule: str, at: Mapping[int, list[Segment]]) -> list[Turn] | None:
    via = relation.ids("n", "via")
    if len(via) != 1 or not rule.startswith(("no_", "only_")) or rule.endswith("_on_red"):
        return None
    [node] = via
    sources, targets = relation.ids("w", "from"), relation.ids("w", "to")
    onward = [x for x in at.get(node, ()) if x.leaving(node)]
    before = [x for x in at.get(node, ()) if x.ways[0] in sources and x.reaching(node)]
    after = [x for x in onward if x.ways[0] in targets]
    # A two-way way that runs on through the junction does not tell which side is meant.
    if not 0 < len(before) <= len(sources) or not 0 < len(after) <= len(targets):
        return None
    if rule.startswith("only_"):
        after = [x for x in onward if x not in after]
    return [Turn(one, node, other) for one in before for other in after]


def keep_connected(segments: Sequence[Segment], banned: Iterable[Turn]) -> list[Segment]:
    """Close each direction outside the longest strongly connected part, and give what is left.

    The graph's nodes are the directions and its arcs the allowed turns, so that a road which only
    a banned turn leads out of is dropped too.
    """
    number = {segment: 2 * i for i, segment in enumerate(segments)}
    forbidden = set(banned)
    arcs = []
    for node, here in meeting(segments).items():
        onward = [(x, number[x] + (node == x.end)) for x in here if x.leaving(node)]
        for before in here:
            if before.reaching(node):
                tail = number[before] + (node == before.start)
                arcs += [(tail, head) for x, head in onward if (before, node, x) not in forbidden]
    tails, heads = np.array(arcs, dtype=np.int64).reshape(-1, 2).T
    graph = sparse.csr_array((np.ones(len(arcs)), (tails, heads)), (2 * len(segments),) * 2)
    parts = csgraph.connected_components(graph, connection="strong")[1]
    lengths = np.bincount(parts, np.repeat([segment.km for segment in segments], 2))
    lengths[np.bincount(parts) == 1] = 0  # a direction alone leads nowhere
    kept = (parts == lengths.argmax()) & (lengths.max() > 0)
    for segment, (forward, backward) in zip(segments, kept.reshape(-1, 2).tolist(), strict=True):
        segment.forward = segment.forward if forward else None
        segment.backward = segment.backward if backward else None
    return [segment for segment in segments if segment.forward or segment.backward]
