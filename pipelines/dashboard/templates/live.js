const addressOf = (form) => `${new URL(form.action).pathname}?${new URLSearchParams(new FormData(form))}`;
const fetched = async (address) => {
  const answer = await fetch(location.origin + address).then((r) => (r.ok ? r.text() : ""), () => "");
  return new DOMParser().parseFromString(answer, "text/html");
};

// As the form changes, keep it in the address, and renew the marked parts within `scope`.
const follow = (form, scope) => {
  let latest = 0;
  let timer;
  const refresh = async () => {
    const asked = ++latest;
    history.replaceState(null, "", addressOf(form));
    const fresh = await fetched(addressOf(form));
    if (asked !== latest) return;
    for (const part of scope.querySelectorAll("[data-live]")) {
      // Old numbers must not stand beside new inputs.
      part.replaceChildren(...(fresh.getElementById(part.id)?.childNodes ?? (part.matches(".error") ? [] : ["The server did not answer."])));
    }
    for (const input of form.querySelectorAll("input[aria-invalid]")) {
      input.setAttribute("aria-invalid", fresh.getElementById(input.id)?.getAttribute("aria-invalid") ?? "false");
    }
  };
  scope.addEventListener("input", ({ target }) => {
    if (target.form !== form || !target.name) return;
    clearTimeout(timer);
    timer = setTimeout(refresh, 120);
  });
};

const modeler = document.getElementById("modeler");
if (modeler) follow(modeler, modeler);
document.getElementById("fill-button")?.addEventListener("click", () => {
  location.assign(`${addressOf(modeler)}&${new URLSearchParams({ fill: document.getElementById("fill").value })}`);
});

const compare = document.getElementById("compare");
if (compare) follow(compare, document.getElementById("components"));

document.getElementById("attribute")?.addEventListener("change", async ({ target }) => {
  const [level, attribute] = [document.getElementById("level"), target.value];
  level.replaceChildren(new Option("Reading…", ""));
  const fresh = await fetched(`/?${new URLSearchParams({ attribute })}`);
  if (target.value === attribute) level.replaceChildren(...(fresh.getElementById("level")?.children ?? []));
});

document.getElementById("component-table")?.addEventListener("sorted", ({ detail }) => {
  const sorted = (address) => {
    const url = new URL(address);
    url.searchParams.set("sort", detail.key);
    url.searchParams.set("rising", detail.rising);
    return url;
  };
  for (const link of document.querySelectorAll("a[data-follows-sort]")) link.href = sorted(link.href);
  for (const [name, value] of [["sort", detail.key], ["rising", detail.rising]]) {
    compare.elements[name]?.remove();
    compare.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  }
  history.replaceState(null, "", sorted(location.href));
});
