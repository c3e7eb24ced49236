/* The report: which view is on show, and what the reader's clicks change. */
(() => {
  const data = JSON.parse(find("#data").textContent);
  const { zoneLabels, zoneWord, zonePoints } = data.map;
  const matrices = new Matrices(data.skim, document.querySelectorAll("script.matrix"));
  const map = new NetworkMap(data.map, { onPick: pick, onHover: hover });
  const tabs = [...new Set(["Network", "Costs", ...data.views.map((view) => view.tab)])];
  const chosen = Object.fromEntries(tabs.map((name) => [name, 0]));
  const layersOn = Object.fromEntries(tabs.map((name) => [name, firstLayers(name)]));
  const originNamed = new Map(zoneLabels.map((label, zone) => [label, zone]));
  let [tab, origin, onShow, latest] = [data.firstTab, data.origin, null, 0];

  function firstLayers(name) {
    const names = ["Zones", "Streets", "Names", ...(name === "Loads" ? ["Loads"] : ["Routes", "Links"])];
    if (data.map.stopPoints.length <= 300) names.push("Stops", "Nodes");
    if (name === "Network") names.push("Link vertices");
    const plainDots = !data.map.outlines && ["Network", "Loads"].includes(name);
    return new Set(names.filter((each) => !(plainDots && each === "Zones")));
  }

  const choicesOf = (name) => (
    ["Network", "Costs"].includes(name) ? data.skim.matrices : data.views.filter((view) => view.tab === name)
  );

  async function costsView(at) {
    const matrix = data.skim.matrices[at];
    const from = origin;
    const values = await matrices.row(at, from);
    const others = values.filter((value, zone) => value !== null && zone !== from).sort((a, b) => a - b);
    const middle = (others[others.length >> 1] + others[(others.length - 1) >> 1]) / 2;
    const digits = others.at(-1) >= 10 ? 1 : 2;
    const hints = [
      !others.length && matrix.name !== "fare" && "No journey starts here: the network check says why.",
      `Click a ${zoneWord} to start from it.`,
      data.skim.origins < zoneLabels.length && `${figure(data.skim.origins)} of them are origins here.`,
      `Values are rounded to ${figure(matrix.step, 9)}.`,
    ];
    return {
      ...matrix,
      values,
      digits: 6,
      title: `${matrix.title} from ${zoneLabels[from]}`,
      noValue: matrix.name === "fare" ? "no journey, or no fare" : "no journey",
      facts: [
        [others.length ? figure(middle, digits) : "–", `median ${matrix.unit}`],
        [others.length ? figure(others.at(-1), digits) : "–", "the highest"],
        [figure(others.length), `of ${plural(zoneLabels.length - 1, `other ${zoneWord}`)} reached`],
      ],
      hint: hints.filter(Boolean).join(" "),
    };
  }

  async function currentView() {
    const choice = choicesOf(tab)[chosen[tab]];
    if (tab === "Costs") return costsView(chosen[tab]);
    const hint = `Click a ${zoneWord} to see the costs from it.`;
    if (tab !== "Network") return { ...choice, hint };
    const vertices = "Dark dots are link vertices, where lines meet or end.";
    return { ...choice, title: "The network", facts: data.facts, hint: `${vertices} ${hint}` };
  }

  async function refresh({ layers = true } = {}) {
    const turn = ++latest;
    document.body.setAttribute("aria-busy", "true");
    const view = await currentView();
    if (turn !== latest) return;
    onShow = view;
    const { scale, values, flows } = view;
    const classes = values?.map((value) => classOf(scale, value));
    const colourOf = (at) => scale.colours[classes[at]];
    map.colourZones(values && !flows ? colourOf : () => "#e9ecef");
    map.setFlows(flows ?? [], colourOf);
    map.setPin(tab === "Costs" ? origin : -1);
    if (layers) showLayers();
    const counts = classes ? scale.colours.map(() => 0) : view.counts;
    classes?.forEach((each) => counts[each]++);
    const things = flows ? "Links" : `${values ? "" : "Pairs of "}${zoneWord}s`;
    const measure = `${tab === "Change" ? "change in " : ""}${view.unit || view.name}`;
    showLegend(`${things[0].toUpperCase()}${things.slice(1)} by ${measure}`, scale, counts);
    showFacts(view.facts);
    showChoices();
    find("#heading").textContent = view.title;
    find("#hint").textContent = view.hint;
    document.body.setAttribute("aria-busy", "false");
  }

  function showChoices() {
    const choices = choicesOf(tab);
    for (const button of find("#tabs").children) {
      button.setAttribute("aria-pressed", button.textContent === tab);
    }
    find("#choice").replaceChildren(...choices.map((each) => element("option", each.title)));
    find("#choice").selectedIndex = chosen[tab];
    find("#choice-label").hidden = choices.length < 2;
    find("#origin-label").hidden = tab !== "Costs";
    find("#origin").value = zoneLabels[origin];
  }

  function showLayers() {
    const on = layersOn[tab];
    map.show(on);
    const offered = [...map.layers].filter(([, layer]) => layer.getLayers().length).reverse();
    find("#layers").replaceChildren(...offered.map(([name]) => {
      const box = Object.assign(element("input"), { type: "checkbox", checked: on.has(name) });
      box.onchange = () => {
        if (!on.delete(name)) on.add(name);
        map.show(on);
      };
      return element("label", box, name === "Zones" && zoneWord !== "zone" ? "Centroids" : name);
    }));
  }

  function pick(zone) {
    if (zone < 0) return;
    if (matrices.isOrigin(zone)) origin = zone;
    else if (zonePoints[zone]) {
      const isOrigin = (each) => matrices.isOrigin(each);
      origin = map.nearest(zonePoints, L.latLng(zonePoints[zone]), Infinity, isOrigin);
    }
    const layers = tab !== "Costs";
    tab = "Costs";
    find("#tip").hidden = true;
    refresh({ layers });
  }

  function hover(place, { zone = -1, stop = -1, flow = -1 } = {}) {
    const { values, flows, unit, noValue, digits } = onShow ?? {};
    const sign = (value) => (tab === "Change" && value > 0 ? "+" : "");
    const worded = (value) => (value === null ? noValue : `${sign(value)}${figure(value, digits)} ${unit}`);
    const lines = [];
    if (flows && flow >= 0) lines.push(element("b", flows[flow].name), worded(values[flow]));
    if (!flows && zone >= 0) lines.push(element("b", zoneLabels[zone]), values ? worded(values[zone]) : "");
    if (stop >= 0 && flow < 0 && (zoneWord === "zone" || !lines.length)) {
      lines.push(element("div", `${data.map.transit ? "Stop" : "Node"}: ${data.map.stopNames[stop]}`));
    }
    const tip = find("#tip");
    tip.hidden = !lines.length;
    if (tip.hidden) return;
    tip.replaceChildren(...lines);
    const size = map.map.getSize();
    tip.style.left = `${Math.min(place.x + 14, size.x - tip.offsetWidth - 4)}px`;
    tip.style.top = `${Math.min(place.y + 14, size.y - tip.offsetHeight - 4)}px`;
  }

  find("#subtitle").textContent = data.subtitle.replace(/(?<=\d,?) /g, "\u00a0");
  find("#tabs").append(...tabs.map((name) => Object.assign(element("button", name), {
    onclick() {
      tab = name;
      refresh();
    },
  })));
  find("#choice").onchange = (event) => {
    chosen[tab] = event.target.selectedIndex;
    refresh({ layers: false });
  };
  for (const [label, zone] of originNamed) {
    if (matrices.isOrigin(zone)) find("#origins").append(Object.assign(element("option"), { value: label }));
  }
  find("#origin").onfocus = (event) => event.target.select();
  find("#origin").onchange = ({ target: { value } }) => {
    pick(originNamed.get(value) ?? originNamed.get(`Zone ${value.trim()}`) ?? origin);
  };
  showKey(data.map.key);
  showFindings(data.findings);
  showRecord(data.record);
  refresh();
})();
