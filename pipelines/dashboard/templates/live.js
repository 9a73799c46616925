const modeler = document.getElementById("modeler");
if (modeler) {
  let latest = 0;
  let timer;
  const refresh = async () => {
    const address = "/modeler?" + new URLSearchParams(new FormData(modeler));
    const asked = ++latest;
    history.replaceState(null, "", address);
    const answer = await fetch(location.origin + address).then((r) => (r.ok ? r.text() : ""), () => "");
    if (asked !== latest) return;
    const fresh = new DOMParser().parseFromString(answer, "text/html");
    for (const part of modeler.querySelectorAll("[data-live]")) {
      // Old numbers must not stand beside new inputs.
      part.replaceChildren(...(fresh.getElementById(part.id)?.childNodes ?? (part.matches(".error") ? [] : ["The server did not answer."])));
    }
    for (const input of modeler.querySelectorAll("input[aria-invalid]")) {
      input.setAttribute("aria-invalid", fresh.getElementById(input.id)?.getAttribute("aria-invalid") ?? "false");
    }
  };
  modeler.addEventListener("input", (event) => {
    if (event.target.id === "fill") return;
    clearTimeout(timer);
    timer = setTimeout(refresh, 120);
  });
  document.getElementById("fill-button")?.addEventListener("click", (event) => {
    event.preventDefault();
    const state = new URLSearchParams(new FormData(modeler));
    state.set("fill", document.getElementById("fill").value);
    location.assign("/modeler?" + state);
  });
}

document.getElementById("component-table")?.addEventListener("sorted", ({ detail }) => {
  const sorted = (address) => {
    const url = new URL(address);
    url.searchParams.set("sort", detail.key);
    url.searchParams.set("rising", detail.rising);
    return url;
  };
  for (const link of document.querySelectorAll("a[data-follows-sort]")) link.href = sorted(link.href);
  history.replaceState(null, "", sorted(location.href));
});
