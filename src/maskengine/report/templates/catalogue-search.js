const box = document.querySelector("#search input");
const parts = (text) => (text.toLowerCase().match(/\p{L}+|\d+/gu) || []).join(" ");
const rows = [...document.querySelectorAll("tr[data-words]")];

function search() {
  const phrase = parts(box.value).replace(/^((rec|recommendation|itu|r) )+(?=.*\d)/, "");
  const words = rows.map((row) => ` ${parts(row.dataset.words)} `);
  // The words side by side are the better match, so they alone are shown if there is one.
  const tests = [
    (text) => text.includes(` ${phrase} `),
    (text) => phrase.split(" ").every((word) => text.includes(` ${word}`)),
  ];
  const matches = tests.find((test) => words.some(test)) || (() => false);
  rows.forEach((row, index) => (row.hidden = !matches(words[index])));
  for (const section of document.querySelectorAll("section")) {
    section.hidden = !section.querySelector("tr[data-words]:not([hidden])");
  }
  const count = rows.filter((row) => !row.hidden).length;
  document.querySelector("#search output").value = `${count} of ${rows.length} rules`;
}

document.querySelector("#search").hidden = false;
box.addEventListener("input", search);
search();
