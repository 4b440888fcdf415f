// What roads say of each other: ids, other directions and banned turns, kept true through edits.

/** The highest number that is a road's id. @param {Road[][]} lists */
export function lastNumber(...lists) {
  const numbers = lists.flat().map(({ id = "" }) => (/^\d{1,15}$/.test(id) ? Number(id) : 0));
  return numbers.reduce((most, number) => Math.max(most, number), 0);
}

/**
 * After an edit: new roads get ids, and other directions and bans that no longer hold are dropped.
 * @param {Network} net @param {Road[][]} earlier roads whose ids must not be given again
 * @returns {Network}
 */
export function relinked(net, ...earlier) {
  let last = net.roads.every(({ id }) => id) ? 0 : lastNumber(net.roads, ...earlier);
  const named = net.roads.map((road) => (road.id ? road : { ...road, id: String(++last) }));
  const byId = new Map(named.map((road) => [road.id, road]));
  const roads = named.map((road) => {
    const other = road.reverse && byId.get(road.reverse);
    if (!road.reverse || (other && other.from === road.to && other.to === road.from)) return road;
    const { reverse, ...alone } = road;
    return alone;
  });
  const { banned_turns: turns = [] } = net;
  const kept = turns.filter(
    ([one, next]) => byId.has(one) && byId.get(one)?.to === byId.get(next)?.from,
  );
  const changes = {
    ...(roads.some((road, index) => road !== net.roads[index]) && { roads }),
    ...(kept.length < turns.length && { banned_turns: kept }),
  };
  return Object.keys(changes).length ? { ...net, ...changes } : net;
}

/**
 * For roads that come without ids of their own: a pasted table, or work that version 1 stored.
 * Each takes the id of an earlier road between the same places, in order, or else a new one.
 * @param {Road[]} roads @param {Road[]} earlier @param {number} last the highest number in use
 * @returns {Road[]}
 */
export function withIdsOf(roads, earlier, last = lastNumber(earlier)) {
  const free = byEnds(earlier);
  const ids = roads.map(
    ({ from, to }) => free.get(`${from}\n${to}`)?.shift()?.id ?? String(++last),
  );
  const anew = new Map(roads.map(({ id }, index) => [id, ids[index]]));
  return roads.map((road, index) => ({
    ...road,
    id: ids[index],
    ...(road.reverse && { reverse: anew.get(road.reverse) }),
  }));
}

/** The roads from each place to each other, in order. @param {Road[]} roads */
export function byEnds(roads) {
  /** @type {Map<string, Road[]>} */
  const groups = new Map();
  for (const road of roads) {
    const key = `${road.from}\n${road.to}`;
    if (!groups.get(key)?.push(road)) groups.set(key, [road]);
  }
  return groups;
}
