// Searches the index that MkDocs builds. Its own search needs a server, and this one does not.

const MOST_RESULTS = 20;
const root = new URL(".", document.currentScript.src);
const box = document.getElementById("site-search");
const results = document.getElementById("site-results");
let loading;

// The index has each page whole, followed by each of its sections. The first has the page's title.
function loadSections() {
  loading ??= new Promise((resolve) => {
    const script = document.createElement("script");
    script.src = new URL("search/search_index.js", root);
    script.onload = () => {
      const titles = new Map(SEARCH_INDEX.docs.map(({ location, title }) => [location, title]));
      const sections = SEARCH_INDEX.docs.filter(({ location }) => location.includes("#"));
      resolve(sections.map(({ location, title, text }) => (
        { location, title: plain(title), text: plain(text), page: plain(titles.get(location.split("#")[0])) }
      )));
    };
    document.head.append(script);
  });
  return loading;
}

// MkDocs puts a space wherever there was a tag.
function plain(text) {
  return text.replace(/\s+/g, " ").replace(/ ([.,;:)])/g, "$1").trim();
}

// Matches at the start of a word, so that "lot" finds "lots" and "by_lot", but not "plot".
function pattern(word) {
  return new RegExp(`(?<!\\p{L})${word}`, "giu");
}

// 0 unless the section has every word. A heading counts far more than the text, and a short one most.
// The glossary gets a head start, since it maps a reader's words to ours.
function score(section, words) {
  const title = section.title.toLowerCase();
  let total = title.split(".").pop() === words.join(" ") ? 20 : 0;
  for (const word of words) {
    const inTitle = title.match(pattern(word)) ? 5 + (10 * word.length) / title.length : 0;
    const inText = Math.log1p(section.text.match(pattern(word))?.length ?? 0);
    if (inTitle + inText === 0) return 0;
    total += inTitle + inText;
  }
  return section.location.startsWith("glossary") ? total + 2 : total;
}

function excerpt(text, word) {
  const start = Math.max(0, text.search(pattern(word)) - 40);
  const end = start + 150;
  return (start > 0 ? "…" : "") + text.slice(start, end) + (end < text.length ? "…" : "");
}

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function result({ location, title, page, text }, word) {
  const link = element("a", {
    href: new URL(location, root),
    textContent: title === page ? title : `${page} › ${title}`,
  });
  link.append(element("small", { textContent: excerpt(text, word) }));
  return link;
}

async function search() {
  const sections = await loadSections();
  const words = box.value.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];
  const links = sections
    .map((section) => ({ section, points: score(section, words) }))
    .filter(({ points }) => points > 0)
    .sort((a, b) => b.points - a.points)
    .slice(0, MOST_RESULTS)
    .map(({ section }) => result(section, words[0]));
  results.replaceChildren(...(links.length ? links : [element("p", { textContent: "Nothing found." })]));
  results.hidden = words.length === 0;
}

box.addEventListener("input", search);
box.addEventListener("focus", search);
box.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !results.hidden) results.querySelector("a")?.click();
});
document.addEventListener("click", (event) => {
  if (event.target !== box) results.hidden = true;
});
