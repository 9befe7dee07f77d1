// Follows a plan through the sale. It only looks limits up: bid_sheet.py lists what `plan` holds.
// All that is kept is the list of results. Everything shown is worked out from it afresh.
"use strict";

const element = (id) => document.getElementById(id);
const plan = JSON.parse(element("plan").textContent);
const bids = unpack(plan.bids);
const gains = unpack(plan.gains);
const ON_TICK = 1e-7;
const STORE = `seqauction bid sheet ${plan.key}`;

// Each is {won, price} for the next step, or {other: true, price} for a lot that is not listed.
let results = [];
let cleared = []; // what "Clear all results" took, for Undo
let canStore = true;

function unpack(text) {
  return new DataView(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

// Where the sale stands

function position() {
  const now = {
    step: 0,
    state: plan.opening,
    money: plan.money,
    room: plan.caps.map((cap) => cap.room),
    surplus: plan.banked,
    offPlan: false,
  };
  return results.reduce(after, now);
}

function after(before, result) {
  const now = { ...before };
  const paid = result.price ?? 0;
  now.money -= paid;
  if (result.other) {
    now.room = now.room.map((room, cap) => room - Number(plan.caps[cap].coversAll));
    now.offPlan ||= plan.caps.some((cap) => cap.coversAll);
    return now;
  }
  const step = plan.steps[now.step];
  const awaited = plan.waitsFor[now.state] === now.step;
  if (awaited) now.state = result.won ? plan.win[now.state] : plan.lose[now.state];
  if (result.won && !step.isEvent) {
    now.surplus += (step.value ?? 0) - cost(before.money, now.money);
    now.room = now.room.map((room, cap) => room - Number(step.caps.includes(cap)));
    now.offPlan ||= !awaited && step.caps.length > 0;
  }
  now.step += 1;
  return now;
}

function level(money) {
  const ticks = Math.floor((money / plan.tick) * (1 + 1e-15) + ON_TICK);
  return Math.max(Math.min(ticks, plan.levels - 1), 0);
}

function cost(had, has) {
  if (plan.utilities === null) return plan.moneyValue * (had - has);
  return plan.utilities[level(had)] - plan.utilities[level(has)];
}

function fullCap(now) {
  return plan.steps[now.step].caps.map((cap) => (now.room[cap] > 0 ? null : plan.caps[cap])).find(Boolean);
}

function overspent(now) {
  return now.money < -ON_TICK * plan.tick;
}

function limitAt(now) {
  if (plan.waitsFor[now.state] !== now.step || fullCap(now) || overspent(now)) return null;
  const ticks = bids.getInt16(2 * (now.state * plan.levels + level(now.money)), true);
  return ticks < plan.leastBid ? null : ticks * plan.tick;
}

function expectedSurplus(now) {
  const finals = now.state - plan.win.length;
  if (finals >= 0) return now.surplus + plan.worth[finals];
  return now.surplus + gains.getFloat32(4 * (now.state * plan.levels + level(now.money)), true);
}

// Words

function exactly(amount) {
  return amount.toLocaleString("en-US", { maximumSignificantDigits: 13 });
}

function inCents(amount) {
  const digits = plan.tick < 0.01 ? { maximumSignificantDigits: 6 } : { maximumFractionDigits: 2 };
  return (Math.abs(amount) < ON_TICK * plan.tick ? 0 : amount).toLocaleString("en-US", digits);
}

function roughly(amount) {
  const shown = Math.abs(amount) < 1e-4 * plan.tick ? 0 : amount;
  return shown.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

function withPremium(amount) {
  return amount * (1 + plan.premium);
}

function whyNot(now, lot) {
  const cap = fullCap(now);
  if (cap) return cap.coversAll ? "You have all the lots that you want." : `You have all the ${cap.label} that you want.`;
  if (level(now.money) === 0) return "Too little money is left.";
  if (lot.value === 0) return "It is worth nothing to you.";
  if (plan.waitsFor[now.state] !== now.step) return "It is in no better bundle that you can still complete.";
  if (lot.value === null) return "It is only of use with other lots, and you expect to do better without it.";
  return "No bid is likely to gain you as much as waiting for later lots.";
}

function why(now, lot, limit) {
  if (limit === null) return whyNot(now, lot);
  const stepMore = limit + plan.tick;
  if (stepMore > now.money + ON_TICK * plan.tick) return "That is as far as your money goes.";
  if (!plan.ascending) return "You pay your own bid. A higher one would win more often, but not by enough to repay it.";
  if (lot.value === null) return "Above that you expect to do better without it, given what else you would have to buy.";
  if (cost(now.money, now.money - stepMore) >= lot.value * (1 - 1e-9)) return "Any higher, and it costs all that it is worth to you.";
  const kept = lot.caps.length ? "the money and the place are" : "the money is";
  return `It is worth more than that to you, but above the limit ${kept} better kept for later lots.`;
}

function facts(now, lot, limit) {
  const rows = [];
  if (lot.value !== null) rows.push(["Worth to you", inCents(lot.value)]);
  rows.push(["Likely price", lot.likely]);
  if (lot.unsold) rows.push(["Chance of no sale", lot.unsold]);
  const ending = (result) => roughly(expectedSurplus(after(now, result)));
  if (limit !== null && !now.offPlan) {
    const likely = Number(lot.median.toPrecision(2));
    rows.push(["Surplus to expect if you lose", ending({ won: false })]);
    for (const price of plan.ascending && likely < limit ? [likely, limit] : [limit]) {
      rows.push([`… if you win at ${exactly(price)}`, ending({ won: true, price })]);
    }
  }
  return rows;
}

function status(now) {
  const room = plan.caps.map((cap, index) => `${Math.max(now.room[index], 0)} ${cap.label}`);
  const left = `${inCents(withPremium(now.money))} left`;
  return room.length ? `${left} · room for ${room.join(", ")}` : left;
}

function warning(now) {
  const said = [];
  if (overspent(now)) said.push("You have spent more than your budget. If that is a slip, undo it.");
  if (now.offPlan) {
    said.push("You bought outside the plan. Limits keep to your money and quotas, but are no longer the best: plan again with --so-far.");
  }
  if (!canStore) said.push("This browser will not keep your results, so do not reload the page.");
  return said.join(" ");
}

function named() {
  const taken = new Set(plan.earlier.rows.map((row) => row[0]));
  let step = 0;
  let others = 0;
  return results.map((result) => {
    if (!result.other) return { ...result, ...plan.steps[step++] };
    do others += 1;
    while (taken.has(`other lot ${others}`));
    return { ...result, won: true, name: `other lot ${others}` };
  });
}

function lastResult() {
  const last = named().at(-1);
  if (!last) return cleared.length ? "All results were cleared." : "";
  if (last.isEvent) return `${last.name}: ${last.won ? "happened" : "did not happen"}`;
  return `${last.name}: ${last.won ? `won at ${exactly(last.price)}` : "lost"}`;
}

function asCsv() {
  const { headings, rows } = plan.earlier;
  const added = named().map((result) => [result.name, result.won ? "yes" : "no", result.price ?? "", ""]);
  const cell = (text) => (/^[\w. -]*$/.test(text) ? text : `"${String(text).replaceAll('"', '""')}"`);
  const line = (row) => row.slice(0, headings.length).map(cell).join(",");
  return [headings, ...rows, ...added].map(line).join("\n") + "\n";
}

// The page

function lotView(now, lot) {
  const limit = limitAt(now);
  const hasPremium = limit !== null && plan.premium > 0;
  return {
    lot: `Lot ${lot.name}`,
    verb: limit === null ? "" : plan.ascending ? "Bid up to" : "Bid",
    limit: limit === null ? "Do not bid" : exactly(limit),
    "with-premium": hasPremium ? `${inCents(withPremium(limit))} with the premium` : "",
    why: why(now, lot, limit),
    about: lot.about,
    facts: facts(now, lot, limit),
    isPass: limit === null,
  };
}

function view(now) {
  const step = plan.steps[now.step];
  if (!step) return { lot: "No lots are left", verb: "Your surplus", limit: inCents(expectedSurplus(now)), isPass: true };
  if (step.isEvent) return { lot: step.name, limit: "Did it happen?", isPass: true };
  return lotView(now, step);
}

function show() {
  const now = position();
  const step = plan.steps[now.step];
  const shown = { ...view(now), status: status(now), warning: warning(now), last: lastResult() };
  for (const id of ["status", "lot", "verb", "limit", "with-premium", "why", "about", "warning", "last", "fault"]) {
    element(id).textContent = shown[id] ?? "";
  }
  const entry = (text, index) => Object.assign(document.createElement(index ? "dd" : "dt"), { textContent: text });
  element("facts").replaceChildren(...(shown.facts ?? []).flatMap((row) => row.map(entry)));
  element("card").classList.toggle("pass", shown.isPass);
  element("card").classList.toggle("long", shown.limit.length > 11);
  element("for-lot").hidden = !step || Boolean(step.isEvent);
  element("for-event").hidden = !step?.isEvent;
  element("undo").disabled = results.length + cleared.length === 0;
  element("results").value = asCsv();
  element("other-price").value = "";
  // Whoever pays their own bid knows the price already.
  const ownBid = step && !step.isEvent && !plan.ascending ? limitAt(now) : null;
  element("price").value = ownBid === null || readPrice(exactly(ownBid)) === null ? "" : exactly(ownBid);
}

// Null for what is no amount, and for 1.500, which is 1500 in some countries.
function readPrice(typed) {
  const text = typed.replace(/[\s$€£¥']/g, "");
  if (/^[1-9]\d{0,2}\.\d{3}$/.test(text) && plan.tick >= 0.01) return null;
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(text)) return Number(text.replaceAll(",", ""));
  if (/^\d{0,15}(\.\d+|,\d\d?)?$/.test(text) && text) return Number(text.replace(",", "."));
  return null;
}

function keep(kept) {
  results = kept;
  try {
    localStorage.setItem(STORE, JSON.stringify(results));
  } catch {
    canStore = false;
  }
  show();
}

function record(result) {
  cleared = [];
  keep([...results, result]);
}

function recordPrice(event, field, result) {
  event.preventDefault();
  const price = readPrice(element(field).value);
  if (price === null) {
    element("fault").textContent = "Type the hammer price in plain digits, as in 1500 or 12.50.";
    element(field).focus();
    return;
  }
  element(field).blur(); // so that the keyboard does not hide the next limit
  record({ ...result, price });
  scrollTo(0, 0);
}

function undo() {
  const restored = results.length ? results.slice(0, -1) : cleared;
  cleared = [];
  keep(restored);
}

function clear() {
  if (results.length) cleared = results;
  keep([]);
  scrollTo(0, 0);
}

function restore() {
  try {
    results = JSON.parse(localStorage.getItem(STORE)) ?? [];
    position(); // which throws if they are not this plan's
  } catch {
    results = [];
    canStore = false;
  }
  show();
}

element("for-lot").addEventListener("submit", (event) => recordPrice(event, "price", { won: true }));
element("for-other").addEventListener("submit", (event) => recordPrice(event, "other-price", { other: true }));
element("lost").addEventListener("click", () => record({ won: false }));
element("happened").addEventListener("click", () => record({ won: true }));
element("failed").addEventListener("click", () => record({ won: false }));
element("undo").addEventListener("click", undo);
element("reset").addEventListener("click", clear);
addEventListener("storage", restore); // the same sheet, open in another tab
restore();
element("live").hidden = false;
