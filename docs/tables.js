// A filter above each table of values, and headings that sort it.

const wordsOf = (text) => text.toLowerCase().split(/[\s;,()-]+/).filter(Boolean);
const byName = new Intl.Collator("en", { numeric: true }).compare;

function addFilter(box, rows) {
  const input = Object.assign(document.createElement("input"), {
    type: "search",
    placeholder: "Filter by words",
    ariaLabel: "Filter the table",
  });
  const count = document.createElement("output");
  const words = rows.map((row) => wordsOf([...row.cells].map((cell) => cell.textContent).join(" ")));
  const whole = new Set(words.flat());

  // `ap20` leaves out `ap200`, but `ap2`, which is no word of the table, begins both.
  const fits = (word, typed) => (whole.has(typed) ? word === typed : word.startsWith(typed));

  function filter() {
    const wanted = wordsOf(input.value);
    rows.forEach((row, i) => {
      row.hidden = !wanted.every((typed) => words[i].some((word) => fits(word, typed)));
    });
    count.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
  }

  input.addEventListener("input", filter);
  box.prepend(input, count);
  filter();
}

function addSorting(table, rows, heading) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);

  button.addEventListener("click", () => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";

    const text = (row) => row.cells[heading.cellIndex].textContent;
    const number = (row) => parseFloat(text(row));
    // A cell without a number comes last in both directions.
    const byNumber = (a, b) => isNaN(number(a)) - isNaN(number(b)) || sign * (number(a) - number(b));
    const byText = (a, b) => sign * byName(text(a), text(b));
    rows.sort(heading.style.textAlign === "right" ? byNumber : byText);
    table.tBodies[0].replaceChildren(...rows);
  });
}

for (const box of document.querySelectorAll(".values")) {
  const table = box.querySelector("table");
  const rows = [...table.tBodies[0].rows];
  addFilter(box, [...rows]);
  for (const heading of table.tHead.rows[0].cells) addSorting(table, rows, heading);
}
