// A slow reference pricer, written from the manual. It shares no code with the real pricer. It tracks each unit
// separately, and tries every subset of units, every subset of offers, and every allowed order of competing offers.

const total = (items, of = (item) => item) => items.reduce((sum, item) => sum + of(item), 0);
const rounded = (a, b, divisor) => Number((2n * BigInt(a) * BigInt(b) + BigInt(divisor)) / (2n * BigInt(divisor)));
const subsets = (items) => items.reduce((all, item) => all.flatMap((some) => [some, [...some, item]]), [[]]);
const groups = (items, keyOf) =>
  [...new Set(items.map(keyOf))].map((key) => items.filter((item) => keyOf(item) === key));
const dearestFirst = (a, b) =>
  b.left - a.left || a.line - b.line || b.price - a.price || a.sources.join().localeCompare(b.sources.join());
const MILLION = 1_000_000;
const IMPOSSIBLE = Number.NEGATIVE_INFINITY;

function largestRemainder(minor, weights) {
  if (minor === 0) return weights.map(() => 0);
  const whole = BigInt(total(weights));
  const parts = weights.map((weight) => ({
    minor: Number((BigInt(minor) * BigInt(weight)) / whole),
    remainder: Number((BigInt(minor) * BigInt(weight)) % whole),
  }));
  const leftOver = minor - total(parts, (part) => part.minor);
  for (const part of parts.toSorted((a, b) => b.remainder - a.remainder).slice(0, leftOver)) part.minor += 1;
  return parts.map((part) => part.minor);
}

/** Divides `minor` among units by weight. Takes `[unit, weight]` pairs, and returns `[unit, amount]` pairs. */
function spread(minor, weighted) {
  const sorted = weighted.toSorted(([a, x], [b, y]) => a.line - b.line || dearestFirst(a, b) || y - x);
  const lines = groups(sorted, ([unit]) => unit.line);
  const weightsOf = (pairs) => pairs.map(([, weight]) => weight);
  const ofLines = largestRemainder(
    minor,
    lines.map((pairs) => total(weightsOf(pairs))),
  );
  return lines.flatMap((pairs, at) =>
    largestRemainder(ofLines[at], weightsOf(pairs)).map((part, index) => [pairs[index][0], part]),
  );
}

function uncapped({ benefit, scope, maxQuantity = 1e9 }, open) {
  const dearest = open.toSorted(dearestFirst);
  const byLeft = (units) => units.map((unit) => [unit, unit.left]);
  const leftOn = (units) => total(units, (unit) => unit.left);
  const savings = [];

  if (benefit.type === "multiBuy") {
    const queue = dearest.slice(0, maxQuantity);
    while (queue.length >= benefit.buy + benefit.free) {
      const set = queue.splice(0, benefit.buy + benefit.free);
      savings.push(...spread(leftOn(set.slice(benefit.buy)), byLeft(set)));
    }
    return savings;
  }
  if (benefit.type === "bundle") {
    const counted = ({ left, size }) => Math.min(left, Number((BigInt(left) * BigInt(MILLION)) / BigInt(size)));
    const parts = benefit.skus.map((sku) =>
      dearest.filter((unit) => unit.sku === sku).sort((a, b) => counted(b) - counted(a)),
    );
    for (let at = 0; at < maxQuantity && parts.every((part) => part[at]); at++) {
      const set = parts.map((part) => [part[at], counted(part[at])]);
      const off = total(set, ([, minor]) => minor) - benefit.minor;
      if (off > 0) savings.push(...spread(off, set));
    }
    return savings;
  }
  if (benefit.type === "fixedPrice" || (benefit.type !== "percent" && scope === "unit")) {
    const off = ({ left, size }) => {
      const minor = rounded(benefit.minor, size, MILLION);
      return benefit.type === "fixedPrice" ? left - minor : Math.min(left, minor);
    };
    return dearest
      .map((unit) => [unit, off(unit)])
      .filter(([, minor]) => minor > 0)
      .sort(([, a], [, b]) => b - a)
      .slice(0, maxQuantity);
  }
  const keyOf = { unit: ({ sku }) => sku, line: ({ line }) => line, basket: () => 0 }[scope];
  return groups(dearest.slice(0, maxQuantity), keyOf).flatMap((units) => {
    const left = leftOn(units);
    const off = benefit.type === "percent" ? rounded(left, benefit.basisPoints, 10_000) : Math.min(left, benefit.minor);
    return spread(off, byLeft(units));
  });
}

/** Applies one discount. Returns the updated units and the amount taken off. */
function apply(discount, units) {
  const { lines, source, minSpend = 0, maxMinor = Number.POSITIVE_INFINITY, maxShare = 10_000 } = discount;
  const covered = units.filter(({ line }) => lines.includes(line));
  if (total(covered, ({ left }) => left) < minSpend) return [units, 0];
  const savings = uncapped(
    discount,
    covered.filter(({ sources }) => !sources.includes(source)),
  );
  const price = total(savings, ([unit]) => unit.price);
  const minor = Math.min(
    total(savings, ([, off]) => off),
    maxMinor,
    rounded(price, maxShare, 10_000),
  );
  if (minor === 0) return [units, 0];
  const off = new Map(spread(minor, savings));
  const discounted = (unit) => ({
    ...unit,
    left: unit.left - off.get(unit),
    sources: unit.sources.concat(source ?? []),
  });
  return [units.map((unit) => (off.has(unit) ? discounted(unit) : unit)), minor];
}

function mostSaved(discounts, units) {
  const isRebate = ({ benefit }) => benefit.type === "rebate";
  const alone = new Map(discounts.map((discount) => [discount, apply(discount, units)[1]]));
  const inOrder = discounts.toSorted(
    (a, b) =>
      isRebate(a) - isRebate(b) ||
      (b.priority ?? 0) - (a.priority ?? 0) ||
      (a.scope === "basket") - (b.scope === "basket") ||
      alone.get(b) - alone.get(a),
  );
  const areRivals = (a, b) =>
    a.source !== undefined &&
    a.source === b.source &&
    !(a.group && a.group === b.group) &&
    (a.priority ?? 0) === (b.priority ?? 0) &&
    isRebate(a) === isRebate(b) &&
    units.some(({ line }) => a.lines.includes(line) && b.lines.includes(line));

  function best(waiting, current, mustApply = false) {
    const [first, ...rest] = waiting;
    if (!first) return 0;
    const taking = (next) => {
      const [after, minor] = apply(next, current);
      const others = waiting.filter((other) => other !== next && !(next.group && other.group === next.group));
      return minor > 0 ? minor + best(others, after, next !== first) : IMPOSSIBLE;
    };
    const skipping = mustApply ? IMPOSSIBLE : best(rest, current);
    return Math.max(skipping, taking(first), ...rest.filter((other) => areRivals(first, other)).map(taking));
  }
  return best(
    inOrder.filter((discount) => alone.get(discount) > 0),
    units,
  );
}

/** The most that the discounts can save, rebates included. */
export function referenceSaving(lines, discounts) {
  const units = lines.flatMap(({ sku, minor, count, size = MILLION }, line) =>
    largestRemainder(minor, Array(count).fill(1)).map((price) => ({
      sku,
      line,
      size,
      price,
      left: price,
      sources: [],
    })),
  );
  const copies = discounts.map((discount) => ({ ...discount }));
  return Math.max(...subsets(units).map((some) => mostSaved(copies, some)));
}
