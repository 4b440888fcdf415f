"""Shortest paths, and the bushes that they feed. These loops are compiled.

An origin's *bush* is the set of links that its trips use, which has no directed cycle. It is stored
as *entries*, each a link and a flow, sorted so that the links into a node precede those out of it.
"""

from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Floats, Ids, Ints, Mask, SignedIds
from braess_core._base.compiled import Kernel, helper

_OUTDATED = 0.1  # a tree is renewed when this share of its nodes had to be searched again


class Graph(NamedTuple):
    """A closed link stays in the graph, and has an infinite cost."""

    tails: Ids
    heads: Ids
    first_out: Ids  # for each node, where its links begin in `out`
    out: Ids


class Demand(NamedTuple):
    origins: Ids
    first_pair: Ids  # for each origin, where its OD pairs begin
    destinations: Ids
    trips: Floats


class Bushes(NamedTuple):
    first_entry: Ints  # for each origin
    links: Ids
    flows: Floats


class Guide(NamedTuple):
    """What earlier searches found, to shorten the next. `corridors.py` explains all but `trees`.

    The tables have a row for each origin, but may lack the last origins.
    """

    trees: Ids  # the links of its shortest paths as they were lately, parents first
    corridors: Ids  # links, by rising detour
    counts: Ids  # how many of those links have at most each of the `detours`
    detours: Floats
    least: Floats  # each OD pair's cost, and then each link's, when the corridors were found
    costs: Floats


@Kernel
def load(
    graph: Graph,
    demand: Demand,
    costs: Floats,
    old: Bushes,
    were_sorted: Ints,
    trees: Ids,
    new: Bushes,
    totals: Floats,
    stranded: Mask,
    first: int,
    last: int,
) -> int:
    """Make bushes that carry the trips exactly, from any flows at all, and add them to `totals`.

    Trips that the `old` flows do not reach take a shortest path. `were_sorted` has the bounds of
    an earlier, sorted state of the bushes, to which `old` has only added entries.
    Returns the first origin not done, which is before `last` if `new` is nearly full.
    """
    tails, nodes, none = graph.tails, len(graph.first_out) - 1, len(graph.tails)
    distance, via = np.zeros(nodes), np.zeros(nodes, np.uint32)
    on_link, on_node = np.zeros(none), np.zeros(2 * nodes)
    search_space, sort_space = np.zeros(3 * nodes + 3, np.uint32), np.zeros(3 * nodes, np.uint32)
    next_in = np.zeros(none, np.uint32)
    for o in range(first, last):
        origin, at = demand.origins[o], new.first_entry[o]
        if at + none > len(new.links):
            return o
        links, flows, size, is_sorted = new.links[at:], new.flows[at:], 0, True
        sorted_end = old.first_entry[o] + were_sorted[o + 1] - were_sorted[o]
        for entry in range(old.first_entry[o], old.first_entry[o + 1]):
            if old.flows[entry] > 0 and costs[old.links[entry]] < np.inf:
                links[size], flows[size] = old.links[entry], old.flows[entry]
                size, is_sorted = size + 1, entry < sorted_end
        pairs = range(demand.first_pair[o], demand.first_pair[o + 1])
        for attempt in range(2):
            if attempt or not is_sorted:
                size = _sort(graph, links, flows, size, on_link, next_in, sort_space)
            size, is_served = _spread(graph, demand, o, links, flows, size, on_node, stranded)
            if is_served or attempt:
                break
            _start_labels(graph, costs, origin, links[:size], distance, via)
            tree = trees[o] if o < len(trees) else via[:0]
            _search_all(graph, costs, origin, tree, distance, via, search_space)
            for entry in range(size):
                on_link[links[entry]] = flows[entry]
            for pair in pairs:
                node = demand.destinations[pair]
                while stranded[pair] and node != origin and via[node] != none:
                    if on_link[via[node]] == 0:
                        links[size], size = via[node], size + 1
                    on_link[via[node]] += demand.trips[pair]
                    node = tails[via[node]]
            for entry in range(size):
                flows[entry], on_link[links[entry]] = on_link[links[entry]], 0.0
        for entry in range(size):
            totals[links[entry]] += flows[entry]
        new.first_entry[o + 1] = at + size
    return last


@helper
def _sort(
    graph: Graph, links: Ids, flows: Floats, size: int, on_link: Floats, next_in: Ids, space: Ids
) -> int:
    """Sort `size` entries by a depth-first search against the flow, and return how many are left.

    Flow round a directed cycle is taken out. `on_link` and `space` are zero before and after.
    """
    tails, heads, nodes = graph.tails, graph.heads, len(space) // 3
    state, first_in, path = space[:nodes], space[nodes : 2 * nodes], space[2 * nodes :]
    unseen, on_path, finished = 0, 1, 2
    for entry in range(size):  # lists of the links into each node, which count from 1
        link = links[entry]
        on_link[link] = flows[entry]
        next_in[link], first_in[heads[link]] = first_in[heads[link]], link + 1
    order, count = np.empty(size + 1, np.uint32), 0
    for entry in range(size):
        node, depth = heads[links[entry]], 0
        cursor = first_in[node]
        while state[node] != finished:
            state[node], link = on_path, max(cursor, 1) - 1
            if cursor == 0:
                state[node], order[count], count = finished, node, count + 1
                if depth:
                    depth -= 1
                    node, cursor = heads[path[depth]], next_in[path[depth]]
            elif on_link[link] == 0 or not first_in[tails[link]] or state[tails[link]] == finished:
                cursor = next_in[link]
            elif state[tails[link]] == unseen:
                path[depth], node = link, tails[link]
                cursor, depth = first_in[node], depth + 1
            else:
                path[depth], node, top, least = link, tails[link], depth, on_link[link]
                while heads[path[depth]] != node:
                    state[heads[path[depth]]] = unseen
                    depth -= 1
                    least = min(least, on_link[path[depth]])
                for i in range(depth, top + 1):
                    on_link[path[i]] -= least
                cursor = path[depth] + 1
    size = 0
    for node in order[:count]:
        cursor, state[node], first_in[node] = first_in[node], unseen, 0
        while cursor:
            link = cursor - 1
            if on_link[link] > 0:
                links[size], flows[size], size = link, on_link[link], size + 1
            on_link[link], cursor = 0.0, next_in[link]
    return size


@helper
def _spread(
    graph: Graph,
    demand: Demand,
    o: int,
    links: Ids,
    flows: Floats,
    size: int,
    space: Floats,
    stranded: Mask,
) -> tuple[int, bool]:
    """Bring one origin's trips to each node by its links, in the proportions of their flows.

    Returns how many entries are left in use, and whether they reach every destination.
    """
    tails, heads, origin = graph.tails, graph.heads, demand.origins[o]
    inflow, through = space[: len(space) // 2], space[len(space) // 2 :]
    inflow[origin], is_served = 1.0, True
    for entry in range(size):
        flows[entry] = flows[entry] if inflow[tails[links[entry]]] > 0 else 0.0
        inflow[heads[links[entry]]] += flows[entry]
    for pair in range(demand.first_pair[o], demand.first_pair[o + 1]):
        stranded[pair] = inflow[demand.destinations[pair]] == 0
        through[demand.destinations[pair]] = 0.0 if stranded[pair] else demand.trips[pair]
        is_served &= not stranded[pair]
    for entry in range(size - 1, -1, -1):
        if flows[entry] > 0:
            head = heads[links[entry]]
            flows[entry] = flows[entry] / inflow[head] * through[head]
            through[tails[links[entry]]] += flows[entry]
    inflow[origin] = through[origin] = 0.0
    kept = 0
    for entry in range(size):
        link, flow = links[entry], flows[entry]
        inflow[heads[link]] = through[heads[link]] = 0.0
        links[kept], flows[kept], kept = link, flow, kept + (flow > 0)
    return kept, is_served


@Kernel
def search(
    graph: Graph,
    demand: Demand,
    costs: Floats,
    old: Bushes,
    guide: Guide,
    new: Bushes,
    parents: SignedIds,
    rivals: SignedIds,
    sums: Floats,
    first: int,
    last: int,
) -> int:
    """Copy each bush, and add empty entries for the shortest paths to its nodes.

    A node's *main* entry is the busiest one into it. An entry's parent is the main entry of its
    tail, or −1, and its rival is that of its head. `sums` gains the cost of all trips on shortest
    paths, what they pay above that, and their detours. Returns as `load` does.
    """
    tails, heads, nodes = graph.tails, graph.heads, len(graph.first_out) - 1
    distance, via = np.zeros(nodes), np.zeros(nodes, np.uint32)
    space, chain = np.zeros(3 * nodes + 3, np.uint32), np.zeros(nodes, np.uint32)
    main, owner = np.zeros(nodes, np.uint32), np.zeros(len(tails), np.uint32)  # both count from 1
    saving = 0.0  # the most by which any path can have become cheaper
    for link in range(len(guide.costs)):
        saving += guide.costs[link] - costs[link] if costs[link] < guide.costs[link] else 0.0
    for o in range(first, last):
        origin, begin = demand.origins[o], new.first_entry[o]
        if begin + len(tails) > len(new.links):
            return o
        bush = old.links[old.first_entry[o] : old.first_entry[o + 1]]
        flows = old.flows[old.first_entry[o] : old.first_entry[o + 1]]
        _start_labels(graph, costs, origin, bush, distance, via)
        corridor = _corridor(guide, demand, o, distance, saving)
        if len(corridor):
            _search_within(graph, costs, corridor, distance, via, space)
        else:
            tree = guide.trees[o] if o < len(guide.trees) else via[:0]
            _search_all(graph, costs, origin, tree, distance, via, space)
        at, ideal, excess, detour, sent = begin, 0.0, 0.0, 0.0, 0.0
        for entry in range(len(bush)):
            link, flow, head = bush[entry], flows[entry], heads[bush[entry]]
            new.links[at], new.flows[at], owner[link] = link, flow, o + 1
            reduced_cost = distance[tails[link]] + costs[link] - distance[head]
            excess, detour = excess + flow * reduced_cost, max(detour, reduced_cost)
            at += 1
            if main[head] <= begin or flow > new.flows[main[head] - 1]:
                main[head] = at
        for pair in range(demand.first_pair[o], demand.first_pair[o + 1]):
            ideal += demand.trips[pair] * distance[demand.destinations[pair]]
            sent += demand.trips[pair]
        sums[0], sums[1], sums[2] = sums[0] + ideal, sums[1] + excess, sums[2] + detour * sent

        main[origin] = 0
        for used in bush:
            link, length = via[heads[used]], 0
            while owner[link] != o + 1:
                chain[length], owner[link], length = link, o + 1, length + 1
                if tails[link] != origin and main[tails[link]] <= begin:
                    link = via[tails[link]]
            for i in range(length - 1, -1, -1):
                new.links[at], new.flows[at], at = chain[i], 0.0, at + 1
                if i:
                    main[heads[chain[i]]] = at
        for entry in range(begin, at):
            parents[entry] = int(main[tails[new.links[entry]]]) - 1
            rivals[entry] = int(main[heads[new.links[entry]]]) - 1
        new.first_entry[o + 1] = at
    return last


@Kernel
def least_costs(graph: Graph, costs: Floats, origin: int, tree: Ids) -> Floats:
    """From one node to all. Any `tree` will do, and it is renewed if it proves far off."""
    nodes = len(graph.first_out) - 1
    distance, via = np.zeros(nodes), np.zeros(nodes, np.uint32)
    _start_labels(graph, costs, origin, via[:0], distance, via)
    _search_all(graph, costs, origin, tree, distance, via, np.zeros(3 * nodes + 3, np.uint32))
    return distance


@helper
def _start_labels(
    graph: Graph, costs: Floats, origin: int, bush: Ids, distance: Floats, via: Ids
) -> None:
    """A node's label is the cost of the best path known to it, and the last link of that path."""
    for node in range(len(distance)):
        distance[node], via[node] = np.inf, len(costs)
    distance[origin] = 0.0
    _relax(graph, costs, bush, distance, via)


@helper
def _relax(graph: Graph, costs: Floats, links: Ids, distance: Floats, via: Ids) -> None:
    tails, heads = graph.tails, graph.heads
    for link in links:
        head, reach = heads[link], distance[tails[link]] + costs[link]
        least, last = distance[head], via[head]
        distance[head], via[head] = min(reach, least), link if reach < least else last


@helper
def _corridor(guide: Guide, demand: Demand, o: int, distance: Floats, saving: float) -> Ids:
    """Links that hold every shortest path to the origin's destinations. Empty if not known."""
    if o < len(guide.corridors):
        rise = -np.inf
        for pair in range(demand.first_pair[o], demand.first_pair[o + 1]):
            rise = max(rise, distance[demand.destinations[pair]] - guide.least[pair])
        for level in range(len(guide.detours)):
            if rise + saving <= guide.detours[level]:
                return guide.corridors[o, : guide.counts[o, level]]
    return demand.origins[:0]


@helper
def _search_within(
    graph: Graph, costs: Floats, corridor: Ids, distance: Floats, via: Ids, space: Ids
) -> None:
    """Lower the labels until no link of the corridor can."""
    tails, heads, nodes = graph.tails, graph.heads, len(distance)
    _relax(graph, costs, corridor, distance, via)
    is_queued, size = space[2 * nodes + 2 :], 0
    for node in range(nodes):
        is_queued[node] = 1  # so that the nodes outside never join the queue
    for link in corridor:
        is_queued[tails[link]] = 0
    for link in corridor:
        tail = tails[link]
        if distance[tail] + costs[link] < distance[heads[link]] and not is_queued[tail]:
            space[size], is_queued[tail], size = tail, 1, size + 1
    _correct(graph, costs, size, distance, via, space)


@helper
def _search_all(
    graph: Graph, costs: Floats, origin: int, tree: Ids, distance: Floats, via: Ids, space: Ids
) -> None:
    """Lower the labels until no link can. An earlier `tree` gives nearly the right ones at once."""
    tails, heads, first_out, out = graph
    nodes = len(distance)
    _relax(graph, costs, tree, distance, via)
    is_queued, size = space[2 * nodes + 2 :], 0
    for node in range(nodes):
        is_queued[node] = 0
    for link in range(len(tails)):
        tail = tails[link]
        if distance[tail] + costs[link] < distance[heads[link]] and not is_queued[tail]:
            space[size], is_queued[tail], size = tail, 1, size + 1
    if _correct(graph, costs, size, distance, via, space) > _OUTDATED * nodes and len(tree):
        node, done, size = origin, 0, 0
        while done <= size:  # breadth first
            for i in range(first_out[node], first_out[node + 1]):
                tree[size] = out[i]
                size += int(via[heads[out[i]]] == out[i])
            node, done = heads[tree[done]], done + 1


@helper
def _correct(graph: Graph, costs: Floats, size: int, distance: Floats, via: Ids, space: Ids) -> int:
    """Search on from the `size` nodes that head `space`, the nearer first. Counts the visits."""
    _, heads, first_out, out = graph
    nodes, visits = len(distance), 0
    queue, nearer = space[: nodes + 1], space[nodes + 1 : 2 * nodes + 2]
    is_queued = space[2 * nodes + 2 :]
    while size:
        total, least = 0.0, np.inf
        for node in queue[:size]:
            total, least = total + distance[node], min(least, distance[node])
        limit, waiting, size, count = least + max(total / size - least, 0.0) / 6, size, 0, 0
        for node in queue[:waiting]:
            queue[size] = nearer[count] = node
            is_near = int(distance[node] <= limit)
            size, count = size + 1 - is_near, count + is_near
        done = 0
        while done < count:
            node, done = nearer[done], done + 1
            is_queued[node] = 0
            for i in range(first_out[node], first_out[node + 1]):
                link = out[i]
                head, reach = heads[link], distance[node] + costs[link]
                if reach < distance[head]:
                    distance[head], via[head] = reach, link
                    queue[size] = nearer[count] = head
                    is_new, is_near = is_queued[head] == 0, (reach <= limit) & (count < nodes)
                    size, count = size + (is_new & (not is_near)), count + (is_new & is_near)
                    is_queued[head] = 1
        visits += count
    return visits
