for (const table of document.querySelectorAll("table.sortable")) {
  const headers = [...table.tHead.rows[0].cells];
  headers.forEach((header, index) => {
    const button = document.createElement("button");
    button.type = "button";
    button.append(...header.childNodes);
    header.append(button);
    button.addEventListener("click", () => {
      const isText = index === 0 || header.classList.contains("text");
      const before = header.getAttribute("aria-sort");
      const rising = before ? before === "descending" : isText;
      const key = (row) => row.cells[index].dataset.value ?? row.cells[index].textContent.trim();
      const rows = [...table.tBodies[0].rows].sort((one, other) => {
        const [a, b] = [key(one), key(other)];
        if (a === "" || b === "") return (a === "") - (b === "");
        return (isText ? (a > b) - (a < b) : a - b) * (rising ? 1 : -1);
      });
      table.tBodies[0].append(...rows);
      headers.forEach((each) => each.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", rising ? "ascending" : "descending");
      table.dispatchEvent(new CustomEvent("sorted", { detail: { key: header.dataset.key, rising } }));
    });
  });
}
