// Selecting several roads, in the same way from the map, a list, a table or the keys.

let isShifted = false;
for (const type of /** @type {const} */ (["pointerdown", "keydown", "keyup"])) {
  addEventListener(
    type,
    ({ shiftKey }) => {
      isShifted = shiftKey;
    },
    true,
  );
}

/**
 * The selection after the user picks some roads. With Shift held, or "Select more" on, they join
 * it, or leave it if they were in it.
 * @param {Chosen} chosen @param {number[]} roads @returns {Chosen}
 */
export function picked({ roads: held }, roads) {
  const isOn = document.getElementById("select-more")?.ariaPressed === "true";
  if (!isShifted && !isOn) return { roads };
  const isHeld = roads.every((road) => held.includes(road));
  return {
    roads: isHeld ? held.filter((x) => !roads.includes(x)) : [...new Set([...held, ...roads])],
  };
}
