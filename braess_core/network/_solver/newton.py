"""Newton's method on all bushes at once. These loops are compiled.

Where two entries of a bush meet, the main paths behind them are a *pair of alternative segments*.
Many origins choose between the same two segments. Together they make one *cycle*, and each is a
*member* of it. A cycle is a row of Z, with +1 on the links that gain flow and −1 on those that lose
it. Its *excess* is Z·costs. With D the links' slopes, Z·D·Zᵀ says how each excess answers a shift.
"""

from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Floats, Ids, Ints, SignedIds
from braess_core._base.compiled import Kernel, helper

_NOISE = 2.5e-16  # the part of a sum of costs that is rounding
_RESIDUE = 1e-13  # If a shift leaves less than this share of itself on a link, that is rounding.
_CYCLE, _GAIN, _LOSE, _FORK = range(4)


class Cycles(NamedTuple):
    members: SignedIds  # a row each: its cycle, each segment's last entry, the entry before both
    bounds: Ids  # cycle c gains on steps[bounds[2c] : bounds[2c + 1]], and loses on the next range
    steps: Ids  # indices into `links`
    links: Ids  # those that are on some cycle


class Model(NamedTuple):
    """The potential to second order, as Σ linear·v + weight·v²/2 with v between its bounds.

    A vector v holds the rise of each link's cost, and then the shift round each cycle.
    """

    linear: Floats
    weight: Floats
    low: Floats
    high: Floats
    slopes: Floats  # of a link's cost, and then of a cycle's excess
    noise: Floats


@helper
def _cost(curves: Floats, link: int, flow: float) -> tuple[float, float]:
    """The link's cost and its rise over the empty link's. Only a free link costs exactly 0."""
    a, power, load = curves[link, 0], curves[link, 2], flow / curves[link, 3]
    if power == 4:
        rise = a * ((load * load) * (load * load))
    else:
        rise = a * (load if power == 1 else load**power)
    return min(max(curves[link, 1] + rise, 1e-300 if a > 0 else 0.0), 1e290), rise


@Kernel
def link_costs(curves: Floats, flows: Floats) -> Floats:
    """`curves` has a row (a, b, power, capacity) for each link. A closed link's b is infinite."""
    costs = np.empty(len(flows))
    for link in range(len(flows)):
        costs[link] = _cost(curves, link, flows[link])[0] if curves[link, 1] < np.inf else np.inf
    return costs


@Kernel
def find_cycles(links: Ids, parents: SignedIds, rivals: SignedIds, hashes: Ints) -> Cycles:
    """`hashes` has a random number for each link. Their signed sum identifies a cycle."""
    sums = np.zeros(len(links) + 1, np.int64)  # the last stands for the parent −1
    starts, count = np.zeros(len(links), np.int32), 0
    for entry in range(len(links)):
        sums[entry] = sums[parents[entry]] + hashes[links[entry]]
        starts[rivals[entry]] += rivals[entry] != entry
    # A counting sort by rival puts the members of a bush upstream first.
    for entry in range(len(links)):
        count += starts[entry]
        starts[entry] = count
    others, samples = np.zeros(count, np.int32), np.zeros(count, np.int32)
    for entry in range(len(links)):
        if rivals[entry] != entry:
            starts[rivals[entry]] -= 1
            others[starts[rivals[entry]]] = entry

    slots, members = 2 * count + 1, np.empty((count, 4), np.int32)
    keys, table = np.zeros(slots, np.int64), np.zeros(slots, np.int32)
    count = cycles = size = 0
    for minor in others:
        key = sums[minor] - sums[rivals[minor]]
        gain, lose = (minor, rivals[minor]) if key > 0 else (rivals[minor], minor)
        fork, other, length = gain, lose, 0
        while fork != other:
            fork, other, length = min(fork, other), parents[max(fork, other)], length + 1
        if fork == rivals[minor]:  # the entry leads back to a node of its own path
            continue
        slot = abs(key) % slots
        while keys[slot] != 0 and keys[slot] != abs(key):
            slot = (slot + 1) % slots
        if keys[slot] == 0:
            keys[slot], table[slot], samples[cycles] = abs(key), cycles, count
            cycles, size = cycles + 1, size + length
        members[count, _CYCLE], members[count, _GAIN] = table[slot], gain
        members[count, _LOSE], members[count, _FORK] = lose, fork
        count += 1

    bounds, steps = np.zeros(2 * cycles + 1, np.uint32), np.zeros(size, np.uint32)
    numbers, touched = np.zeros(len(hashes), np.int32), np.zeros(len(hashes), np.uint32)
    size = seen = 0
    for side in range(2 * cycles):
        entry = members[samples[side // 2], _GAIN + side % 2]
        while entry != members[samples[side // 2], _FORK]:
            if numbers[links[entry]] == 0:
                touched[seen], numbers[links[entry]] = links[entry], seen + 1
                seen += 1
            steps[size] = numbers[links[entry]] - 1
            entry, size = parents[entry], size + 1
        bounds[side + 1] = size
    return Cycles(members[:count], bounds, steps, touched[:seen])


@Kernel
def newton_step(
    cycles: Cycles,
    parents: SignedIds,
    curves: Floats,
    flows: Floats,
    totals: Floats,
    enough: float,
    damping: float,
    left: float,
    sweeps: int,
) -> float:
    """Shift the entries' `flows` and the links' `totals`, so that the Beckmann potential falls.

    The *gap* here is the cost that shifts could save. The step aims to leave the share `left` of
    it, in at most so many `sweeps`. Returns the part of the step that was taken, which is 0 if the
    gap was under `enough`, or if nothing could be gained.
    """
    members, bounds, steps, links = cycles
    size, count = len(links), len(links) + len(bounds) // 2
    model = Model(
        np.zeros(count), np.zeros(count), np.zeros(count),
        np.zeros(count), np.zeros(count), np.zeros(count),
    )  # fmt: skip
    excess, resistance, low, high, slopes, noise = model
    rooms, costs, widest, gap = np.zeros(2 * len(members)), np.zeros(size), 0.0, 0.0
    for m in range(len(members)):
        c = size + members[m, _CYCLE]
        rooms[2 * m] = _room(flows, parents, members[m, _GAIN], members[m, _FORK])
        rooms[2 * m + 1] = _room(flows, parents, members[m, _LOSE], members[m, _FORK])
        low[c], high[c] = low[c] - rooms[2 * m], high[c] + rooms[2 * m + 1]
        widest = max(widest, high[c] - low[c])
    for i in range(size):
        # On an empty link the slope may be infinite, so it is taken at a trace of flow.
        flow = totals[links[i]] if totals[links[i]] > 0 else 1e-12 * widest
        costs[i] = _cost(curves, links[i], totals[links[i]])[0]
        slopes[i] = min(_cost(curves, links[i], flow)[1] * curves[links[i], 2] / flow, 1e290)
        low[i], high[i] = -np.inf, np.inf
        model.weight[i] = 1 / slopes[i] if slopes[i] > 1e-300 else 0.0
    for c in range(size, count):
        gain, lose = _sides(bounds, steps, c - size, costs)
        noise[c] = _NOISE * (gain + lose)
        excess[c] = gain - lose if abs(gain - lose) > noise[c] else 0.0
        gap += abs(excess[c]) * (-low[c] if excess[c] > 0 else high[c])
        # Damping sends a cycle of constant links a little past its bound, and not to infinity.
        resistance[c] = damping * (abs(excess[c]) + noise[c]) / (high[c] - low[c] + 1e-300)
        gain, lose = _sides(bounds, steps, c - size, slopes)
        slopes[c] = gain + lose + resistance[c] + 1e-300
    if not gap > enough:
        return 0.0

    best, saved, part = _minimise(bounds, steps, model, left * gap, sweeps), flows.copy(), 1.0
    for tries in range(140):
        moved = _shift(cycles, parents, model, best, part, rooms, flows)
        # The potential changes by fall + bend (Simpson's rule). A difference of two values of it
        # would have lost every digit by a gap of 1e-8.
        fall = bend = 0.0
        for c in range(size, count):
            fall += moved[c] * excess[c]
        for i in range(size):
            after = max(totals[links[i]] + moved[i], 0.0)
            halfway = _cost(curves, links[i], (totals[links[i]] + after) / 2)[0]
            rises = 4 * (halfway - costs[i]) + (_cost(curves, links[i], after)[0] - costs[i])
            bend += moved[i] * rises / 6
        if fall < 0 and bend <= -0.99 * fall:
            for i in range(size):
                totals[links[i]] = max(totals[links[i]] + moved[i], 0.0)
            return part
        for entry in range(len(flows)):
            flows[entry] = saved[entry]
        if tries > 2 and not fall < 0:
            break
        part *= 0.4 if tries < 100 else 1e-7  # a power near 0 can need a step of 1e-100
    return 0.0


@helper
def _minimise(bounds: Ids, steps: Ids, model: Model, enough: float, sweeps: int) -> Floats:
    """Gauss–Seidel sweeps forth and back, each followed by the best move in a plane.

    The plane holds the sweep's own move and the turn before's. While no bound is met, that is the
    preconditioned conjugate gradient method.
    """
    linear, weight, low, high, slopes, noise = model
    count, cycles = len(linear), len(bounds) // 2
    size = count - cycles
    best, new, old, move = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    for turn in range(sweeps):
        for i in range(count):
            new[i] = best[i]
        gap = 0.0
        for i in range(2 * cycles):
            cycle = min(i, 2 * cycles - 1 - i)
            c = size + cycle
            gain, lose = _sides(bounds, steps, cycle, best)
            excess = linear[c] + gain - lose + weight[c] * best[c]
            room = best[c] - low[c] if excess > 0 else high[c] - best[c]
            gap += max(abs(excess) - noise[c], 0.0) * room / 2
            shift = min(max(best[c] - excess / slopes[c], low[c]), high[c])
            if shift != best[c]:
                _add(bounds, steps, cycle, shift - best[c], slopes, best)
                best[c] = shift
        if turn and not gap > enough:
            break
        for i in range(count):
            new[i] = best[i] - new[i]
        for c in range(size, count):
            if not low[c] < best[c] < high[c] and (new[c] != 0 or old[c] != 0):
                _add(bounds, steps, c - size, -new[c], slopes, new)
                _add(bounds, steps, c - size, -old[c], slopes, old)
                new[c] = old[c] = 0.0
        new_new = new_old = old_old = new_fall = old_fall = 0.0
        for i in range(count):
            gradient = linear[i] + weight[i] * best[i]
            new_new += weight[i] * new[i] * new[i]
            new_old += weight[i] * new[i] * old[i]
            old_old += weight[i] * old[i] * old[i]
            new_fall, old_fall = new_fall - gradient * new[i], old_fall - gradient * old[i]
        across = old_old - new_old / new_new * new_old
        of_old = (old_fall - new_old / new_new * new_fall) / across
        of_old = of_old if across > 1e-10 * old_old else 0.0
        of_new = (new_fall - of_old * new_old) / new_new
        for _ in range(6 if new_new > 0 else 0):
            for i in range(count):
                move[i] = of_new * new[i] + of_old * old[i]
            for c in range(size, count):
                allowed = min(max(move[c], low[c] - best[c]), high[c] - best[c])
                if allowed != move[c]:
                    _add(bounds, steps, c - size, allowed - move[c], slopes, move)
                    move[c] = allowed
            change = 0.0
            for i in range(count):
                change += move[i] * (linear[i] + weight[i] * (best[i] + move[i] / 2))
            if change < 0:
                for i in range(count):
                    best[i], new[i] = best[i] + move[i], new[i] + move[i]
                break
            of_new, of_old = of_new / 3, of_old / 3
        new, old = old, new
    return best


@helper
def _shift(
    cycles: Cycles,
    parents: SignedIds,
    model: Model,
    best: Floats,
    part: float,
    rooms: Floats,
    flows: Floats,
) -> Floats:
    """Share `part` of each cycle's shift among its members, by their room.

    Members of one bush may count on the same flow, so each is cut to what is left, downstream
    first. Returns the change in each link's flow, and then the shift that each cycle did make.
    """
    members, bounds, steps, links = cycles
    size = len(links)
    moved, spare = np.zeros(len(best)), np.zeros(len(best))
    for c in range(size, len(best)):
        spare[c] = model.high[c] if best[c] > 0 else -model.low[c]
    for m in range(len(members) - 1, -1, -1):
        c, fork = size + members[m, _CYCLE], members[m, _FORK]
        forward = int(best[c] > 0)
        room, wanted = rooms[2 * m + forward], part * abs(best[c]) - moved[c]
        if room == 0 or not wanted > 0:
            continue
        amount = wanted * (room / spare[c]) if spare[c] > room else wanted
        spare[c] -= room
        gain, lose = members[m, _LOSE - forward], members[m, _GAIN + forward]
        room = _room(flows, parents, lose, fork)
        if amount > room * (1 - 1e-12):
            amount = room
        moved[c] += amount
        while gain != fork:
            flows[gain] += amount
            gain = parents[gain]
        last = lose
        while lose != fork:
            rest = flows[lose] - amount
            flows[lose] = rest if rest > _RESIDUE * amount else 0.0
            lose = parents[lose]
        if amount == room > 0 and flows[last] > 0 and part == 1:
            # A small flow may be spread over more paths than steps could empty one by one. If it
            # is far too dear to stay, it is cut here, and the next `load` sends it another way.
            gains, loses = _sides(bounds, steps, c - size, best)
            excess = model.linear[c] + gains - loses
            if flows[last] * model.slopes[c] < 0.1 * (-excess if forward else excess):
                flows[last] = 0.0
    for i in range(size):
        spare[i] = 1.0
    for c in range(size, len(best)):
        if moved[c] > 0:
            moved[c] *= 1 if best[c] > 0 else -1
            _add(bounds, steps, c - size, moved[c], spare, moved)
    return moved


@helper
def _sides(bounds: Ids, steps: Ids, cycle: int, values: Floats) -> tuple[float, float]:
    """The sums of `values` over the cycle's links that gain, and over those that lose."""
    gain = lose = 0.0
    for i in range(bounds[2 * cycle], bounds[2 * cycle + 1]):
        gain += values[steps[i]]
    for i in range(bounds[2 * cycle + 1], bounds[2 * cycle + 2]):
        lose += values[steps[i]]
    return gain, lose


@helper
def _add(bounds: Ids, steps: Ids, cycle: int, shift: float, weights: Floats, to: Floats) -> None:
    for i in range(bounds[2 * cycle], bounds[2 * cycle + 1]):
        to[steps[i]] += shift * weights[steps[i]]
    for i in range(bounds[2 * cycle + 1], bounds[2 * cycle + 2]):
        to[steps[i]] -= shift * weights[steps[i]]


@helper
def _room(flows: Floats, parents: SignedIds, entry: int, fork: int) -> float:
    """The least flow on a segment."""
    room = np.inf
    while entry != fork and room > 0:
        room, entry = min(room, flows[entry]), parents[entry]
    return room
