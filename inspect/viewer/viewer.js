// The viewer: a tree of commands, and for the selected one its pictures, state and shaders.
// viewer.c and film.c write the data. The address's fragment is the selected command's number.

(() => {
  const {el, data} = Page;
  const WORK = new Set(['draw', 'dispatch', 'copy', 'clear', 'output']);

  // ---- The data, with what is stored once spelled out

  const commands = new Map(); // by number
  const shaders = new Map(); // by pipeline
  const reels = [];
  const paragraphs = [];
  let pictured = null;
  for (const command of data.commands) {
    commands.set(command.number, command);
    command.state = (command.state || []).map(part =>
      typeof part === 'string' ? paragraphs[paragraphs.push(part) - 1] : paragraphs[part]);
    if (command.shaders) {
      shaders.set(command.pipeline, command.shaders);
    }
    for (const shot of command.shots || []) {
      reels[shot.reel] ||= {...shot, patches: []};
      if (shot.patch) {
        const {width, height} = shot.patch;
        reels[shot.reel].patches.push(
          {number: command.number, x: shot.x, y: shot.y, width, height, packed: shot.patch});
      }
    }
    pictured = command.shots && command.shots.length > 0 ? command : pictured;
    command.pictured = pictured;
  }

  // ---- Pictures

  const holds = (patch, x, y) =>
    x >= patch.x && y >= patch.y && x < patch.x + patch.width && y < patch.y + patch.height;

  const load = patches => Promise.all(patches.map(async patch => {
    patch.image = await (patch.loading ||= Page.loadImage(patch.packed));
  }));

  // Those that make up the reel after a command, from the last that covers all of it.
  function patchesAt(reel, number) {
    const earlier = reel.patches.filter(patch => patch.number <= number);
    const whole = earlier.findLastIndex(
      patch => patch.width === reel.width && patch.height === reel.height);
    return earlier.slice(whole);
  }

  // Depth and stencil would look flat as they are, so their range is stretched to black and white.
  function stretch(reel, patches, context) {
    const values = new Float32Array(reel.width * reel.height);
    for (const patch of patches) {
      const scale = patch.image.type === 'u8' && reel.aspect === 'depth' ? 1 / 255 : 1;
      patch.values ||= Float32Array.from({length: patch.width * patch.height},
        (_, i) => scale * patch.image.value(i % patch.width, Math.floor(i / patch.width), 0));
      for (let row = 0; row < patch.height; row++) {
        values.set(patch.values.subarray(row * patch.width, (row + 1) * patch.width),
          (patch.y + row) * reel.width + patch.x);
      }
    }
    const least = values.reduce((a, b) => b < a ? b : a, Infinity);
    const most = values.reduce((a, b) => b > a ? b : a, -Infinity);
    const grey = context.createImageData(reel.width, reel.height);
    values.forEach((value, i) => {
      grey.data.fill(255 * (most > least ? (value - least) / (most - least) : value), 4 * i, 4 * i + 3);
      grey.data[4 * i + 3] = 255;
    });
    context.putImageData(grey, 0, 0);
    return most > least ? `, from ${Page.float(least)} (black) to ${Page.float(most)} (white)` : '';
  }

  function compose(reel, patches) {
    const canvas = Page.canvas(reel.width, reel.height);
    const context = canvas.getContext('2d');
    if (reel.aspect !== 'color') {
      return {canvas, note: stretch(reel, patches, context)};
    }
    patches.forEach(patch => context.drawImage(patch.image.canvas, patch.x, patch.y));
    return {canvas, note: ''};
  }

  const link = number => commands.has(number) ? el('a', {href: `#${number}`}, `${number}`) : `${number}`;
  const nameOf = reel => reel.name ? `"${reel.name}"` : `#${reel.id}`;

  let shown = null; // {reel, patches}
  const changes = el('.history', {hidden: true});

  async function listChanges(x, y) {
    const {reel} = shown;
    const patches = reel.patches.filter(patch => holds(patch, x, y));
    await load(patches);
    const steps = patches
      .map(patch => ({patch, value: patch.image.describe(x - patch.x, y - patch.y)}))
      .filter((step, i, all) => i === 0 || step.value !== all[i - 1].value);
    changes.replaceChildren(el('b', `${x}, ${y} after each change:`), ...steps.map(({patch, value}) => {
      const swatch = el('span.swatch');
      const colour = patch.image.canvas.getContext('2d').getImageData(x - patch.x, y - patch.y, 1, 1).data;
      swatch.style.background = `rgb(${colour.slice(0, 3).join()})`;
      return el('span', swatch, link(patch.number), `: ${value}`);
    }));
    changes.hidden = false;
  }

  const view = Page.imageView({
    describe(x, y) {
      const patch = shown && shown.patches.findLast(candidate => holds(candidate, x, y));
      return patch ? patch.image.describe(x - patch.x, y - patch.y) : '';
    },
    pick: listChanges,
  });

  let latest = 0; // pictures decode in their own time, and only the last one asked for counts
  async function showShot(command, shot) {
    const ticket = ++latest;
    const reel = reels[shot.reel];
    const patches = patchesAt(reel, command.number);
    await load(patches);
    if (ticket !== latest) {
      return;
    }
    const {canvas, note} = compose(reel, patches);
    const last = patches.at(-1);
    const box = last.number === command.number && last !== reel.patches[0] ? last : null;
    const part = `${reel.mip ? `, mip ${reel.mip}` : ''}${reel.layer ? `, layer ${reel.layer}` : ''}`;
    const change = box ? `, which changes ${box.width}×${box.height} at ${box.x}, ${box.y}` : '';
    changes.hidden ||= !shown || shown.reel !== reel;
    shown = {reel, patches};
    view.show([{canvas, box,
      label: `${reel.width}×${reel.height} ${reel.format}${part}${note}, after ${command.number}${change}`}]);
    document.body.dataset.pictured = command.number;
  }

  const shotTabs = el('div');
  let chosenRole = null; // the reader's last choice, which holds from command to command
  function showPictures(command) {
    const shots = command.pictured ? command.pictured.shots : [];
    view.element.hidden = shots.length === 0;
    if (shots.length === 0) {
      shotTabs.replaceChildren(el('span.dim', 'Nothing is drawn by this point.'));
      return;
    }
    const first = Math.max(0, shots.findIndex(shot => shot.role === chosenRole));
    let byReader = false;
    shotTabs.replaceChildren(Page.tabs(
      shots.map(shot => `${shot.role.replaceAll('_', ' ')} ${nameOf(reels[shot.reel])}`),
      i => {
        chosenRole = !byReader ? chosenRole : i > 0 ? shots[i].role : null;
        showShot(command, shots[i]);
      }, first));
    byReader = true;
  }

  // ---- State and shaders

  // Command numbers stand after "bound by" and "begun by", before a command's name, or in brackets.
  const linked = text => text.split(/((?<=(?:bound|begun) by +)\d+|\d+(?= \([A-Z]\w+\)$)|(?<=[a-z] \()\d+(?=\)))/m)
    .map((part, i) => i % 2 ? link(Number(part)) : part);

  const folded = new Set(); // headings that the reader has closed
  function paragraph(text, index) {
    const [heading, ...lines] = text.split('\n');
    if (index === 0 || lines.length === 0) {
      return el('pre', linked(text));
    }
    const ontoggle = ({target}) => target.open ? folded.delete(heading) : folded.add(heading);
    return el('details', {open: !folded.has(heading), ontoggle},
      el('summary', heading), el('pre', linked(lines.join('\n'))));
  }

  const detailTabs = el('div');
  const sheet = el('.sheet');
  let chosenDetail = 'state';
  function showDetails(command) {
    const sources = shaders.get(command.pipeline) || [];
    const labels = ['state', ...sources.map(shader => `${shader.stage.replace('_', ' ')} shader`)];
    detailTabs.replaceChildren(Page.tabs(labels, i => {
      chosenDetail = labels.length > 1 ? labels[i] : chosenDetail;
      sheet.replaceChildren(...i === 0 ? command.state.map(paragraph) : [el('pre', sources[i - 1].source)]);
    }, Math.max(0, labels.indexOf(chosenDetail))));
  }

  // ---- Commands

  let selected = null;
  function select(command) {
    selected = command;
    history.replaceState(null, '', `#${command.number}`);
    showPictures(command);
    showDetails(command);
  }

  // Returns the frames, with `nodes` filled in by number. Without `all`, only what holds work stays.
  function grow(nodes, all) {
    const frames = new Map();
    for (const command of data.commands) {
      if (!frames.has(command.frame)) {
        frames.set(command.frame, {frame: command.frame, classes: 'frame', children: []});
      }
      const parent = nodes.get(command.parent);
      const node = {command, classes: command.kind, children: [], open: true};
      nodes.set(command.number, node);
      (parent && parent.command.frame === command.frame ? parent : frames.get(command.frame)).children.push(node);
    }
    const prune = node => {
      node.children = node.children.filter(prune);
      const kept = all || node.children.length > 0 || !node.command || WORK.has(node.command.kind) ||
        node.command.text.startsWith('BeginRenderPass');
      return kept || !nodes.delete(node.command.number);
    };
    return [...frames.values()].filter(prune);
  }

  function row({frame, command}) {
    if (!command) {
      return el('span.name', `frame ${frame}`);
    }
    const [name, ...fields] = command.text.split(' ');
    return [el('span.at', `${command.number}`), el('span.name', name),
      command.marker && el('span.marker', command.marker), el('span.fields', fields.join(' '))];
  }

  const treeHolder = el('.tree');
  let tree = {element: treeHolder};
  let nodes = new Map();
  function goTo(command) {
    if (nodes.has(command.number)) {
      tree.reveal(nodes.get(command.number));
      tree.element.focus({preventScroll: true});
    } else {
      select(command);
    }
  }

  function plant(all) {
    const old = tree.element;
    nodes = new Map();
    tree = Page.tree(grow(nodes, all), {row, select: node => node.command && select(node.command)});
    old.replaceWith(tree.element);
    if (selected) {
      goTo(selected);
    }
  }

  const work = data.commands.filter(command => WORK.has(command.kind));
  function step(forwards) {
    const next = forwards ? work.find(command => command.number > selected.number)
      : work.findLast(command => command.number < selected.number);
    if (next) {
      goTo(next);
    }
  }

  const listTools = el('.bar');
  document.body.append(
    el('header', el('h1', data.file),
      el('span.dim', [data.program, data.device].filter(Boolean).join(' on ')),
      data.problem && el('.problem.mono', data.problem)),
    el('section.card.commands', listTools, treeHolder),
    el('section.card.picture', shotTabs, view.element, changes),
    el('section.card.details', detailTabs, sheet));
  if (data.commands.length === 0) {
    treeHolder.append('These frames have no commands.');
    return;
  }
  listTools.append(Page.tabs(['all commands', 'work only'], i => plant(i === 0)), el('.tools',
    el('button', {title: 'The draw, dispatch or copy before: [', onclick: () => step(false)}, '◂ previous'),
    el('button', {title: 'The draw, dispatch or copy after: ]', onclick: () => step(true)}, 'next ▸')));
  document.onkeydown = ({key}) => {
    if (key === '[' || key === ']') {
      step(key === ']');
    }
  };

  const addressed = () => commands.get(Number(location.hash.slice(1)));
  window.onhashchange = () => addressed() && goTo(addressed());
  goTo(addressed() || commands.get(data.at) ||
    data.commands.findLast(command => command.pipeline) || data.commands.at(-1));
})();
