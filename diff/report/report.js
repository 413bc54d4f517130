// The diff report: the cause first, then the images, what differs, and the aligned commands.

const {el, count} = Page;

const badge = (word, kind = word) => el(`span.badge.${kind}`, word);
const card = (title, ...content) => el('section.card', title && el('h2', title), content);
const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;
const fixed = (number, digits) => typeof number === 'number' ? number.toFixed(digits) : '∞';

// ---- The cause

function shaderDiff(text) {
  const kinds = {'+': 'added', '-': 'removed', '@': 'dim'};
  return el('pre.shader', text.trimEnd().split('\n').map(line => el(`div.${kinds[line[0]] || ''}`, line)));
}

function inputView(input, first, command) {
  const isOwn = input.set_by && input.set_by.command_a === command && input.kind === 'push constant';
  const values = input.a !== null &&
    el('span.values', el('del', input.a), el('span.dim', ' → '), el('ins', input.b));
  const notes = [input.more > 0 && `and ${count(input.more)} more`, input.note].filter(Boolean).join(' ');
  return el(`.input.${first ? 'first' : ''}.${input.harmless ? 'dim' : ''}`,
    el('.what', el('span.kind', input.kind), el('code', input.name), values,
      input.harmless && badge('without effect', 'tolerated')),
    el('.dim', [notes, !isOwn && input.origin].filter(Boolean).join(', ')),
    input.shader_diff && shaderDiff(input.shader_diff));
}

function causeCard(divergence, title) {
  const {frame, command_a: a, command_b: b, command, scope, statement, inputs, effect} = divergence;
  const numbers = a && b && a !== b ? `${a} (${b} in B)` : a || b;
  return el('section.card.cause', el('h2', title),
    el('.place', `Frame ${frame}`, numbers && `, command ${numbers}`, command && [': ', el('b', command)],
      scope && [' in ', el('b', `“${scope}”`)]),
    statement && el('.input.first', statement),
    inputs.map((input, i) => inputView(input, i === 0, a)),
    effect && el('.effect', effect));
}

// ---- Images

// Errors are in levels, as in the figures: 1/255 of a float or a normalised value, or 1 of an integer.
function pixelError(a, b, x, y, channels) {
  let worst = 0;
  for (let channel = 0; channel < channels; channel++) {
    const [left, right] = [a.value(x, y, channel), b.value(x, y, channel)];
    const scale = a.type === 'f32' ? 255 / Math.max(1, Math.abs(left), Math.abs(right)) : 1;
    const error = Object.is(left, right) ? 0 : Math.abs(left - right) * scale;
    worst = Math.max(worst, Number.isNaN(error) ? 255 : error);
  }
  return worst;
}

function paint(width, height, colourAt) {
  const canvas = Page.canvas(width, height);
  const image = new ImageData(width, height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const [red, green, blue] = colourAt(x, y, at);
      image.data[at] = red;
      image.data[at + 1] = green;
      image.data[at + 2] = blue;
      image.data[at + 3] = 255;
    }
  }
  canvas.getContext('2d').putImageData(image, 0, 0);
  return canvas;
}

// Differing pixels glow over a dim copy of A, from violet for the least error to yellow for the most.
function heatMap(a, b, channels, tolerance, worst) {
  const ramp = [[120, 60, 255], [255, 50, 90], [255, 150, 30], [255, 250, 120]];
  const under = Page.pixels(a.canvas);
  return paint(a.width, a.height, (x, y, at) => {
    const error = pixelError(a, b, x, y, channels);
    if (error <= tolerance) {
      const grey = (under[at] + under[at + 1] + under[at + 2]) / 12 + 14;
      return [grey, grey, error > 0 ? grey + 70 : grey];
    }
    const place = Math.sqrt(Math.min(error / worst, 1)) * (ramp.length - 1);
    const low = Math.min(Math.floor(place), ramp.length - 2);
    return ramp[low].map((value, i) => value + (ramp[low + 1][i] - value) * (place - low));
  });
}

// Depth crowds near 1, so one channel is stretched over the values that both images hold.
function stretch(images) {
  let [least, most] = [Infinity, -Infinity];
  const each = visit => images.forEach(image => {
    for (let pixel = 0; pixel < image.width * image.height; pixel++) {
      visit(image.value(pixel % image.width, Math.floor(pixel / image.width), 0));
    }
  });
  each(value => {
    if (Number.isFinite(value)) {
      [least, most] = [Math.min(least, value), Math.max(most, value)];
    }
  });
  for (const image of most > least ? images : []) {
    image.canvas = paint(image.width, image.height,
      (x, y) => Array(3).fill((image.value(x, y, 0) - least) / (most - least) * 255));
  }
}

function figuresView(figures) {
  const figure = (label, value) => el('.figure', el('b', value), el('span.dim', label));
  const {box} = figures;
  const share = 100 * figures.differing / figures.pixels;
  return [
    figure(`pixels differ (${share > 0 && share < 0.01 ? '<0.01' : fixed(share, 2)}%)`, count(figures.differing)),
    box.width > 0 && figure(`box at ${box.x}, ${box.y}`, `${box.width} × ${box.height}`),
    figure('max error', String(Number(figures.max_error.toPrecision(3)))),
    figure('PSNR', `${fixed(figures.psnr, 1)} dB`),
    figure('SSIM', fixed(figures.ssim, 4)),
  ];
}

async function loadPair(pair, tolerance) {
  const [a, b] = await Promise.all([pair.a, pair.b].map(packed => packed && Page.loadImage(packed)));
  const present = [a, b].filter(Boolean);
  if (present.every(image => image.channels === 1)) {
    stretch(present);
  }
  const comparable = pair.figures && a.type === b.type && a.channels === b.channels;
  const channels = comparable ? (pair.presented ? Math.min(a.channels, 3) : a.channels) : 0;
  return {a, b, channels, heat: comparable && heatMap(a, b, channels, tolerance, pair.figures.max_error)};
}

function imagesCard(report) {
  let pair = null;
  let images = null;
  let mode = 0;
  const figures = el('.figures');
  const view = Page.imageView({
    describe: (x, y) => [
      images.a && el('span.value', el('span.dim', 'A '), images.a.describe(x, y)),
      images.b && el('span.value', el('span.dim', 'B '), images.b.describe(x, y)),
      images.heat && el('span.value', el('span.dim', 'error '),
        String(Number(pixelError(images.a, images.b, x, y, images.channels).toPrecision(3)))),
    ],
  });
  const box = () => pair.figures && pair.figures.box.width > 0 ? pair.figures.box : null;
  const toBox = el('button', {onclick: () => view.zoomTo(box())}, 'Zoom to the difference');
  view.tools.append(toBox);

  function show() {
    if (!images) {
      return;
    }
    const {a, b, heat} = images;
    const pane = (image, side) => image &&
      {label: `${side}: ${image.width} × ${image.height} ${image.format}`, canvas: image.canvas};
    const heatPane = heat && {label: 'Heat map: violet is the least error, yellow the most', canvas: heat, box: box()};
    const wipe = a && b && {label: 'A on the left, B on the right: drag the line', canvas: a.canvas, over: b.canvas};
    const all = [pane(a, 'A'), pane(b, 'B'), heatPane].filter(Boolean);
    const modes = [all, wipe && [wipe], heatPane && [heatPane]];
    view.show(modes[mode] || all);
    toBox.hidden = !box();
  }

  const loaded = new Map();
  async function choose(index) {
    const chosen = report.images[index];
    if (!loaded.has(chosen)) {
      loaded.set(chosen, loadPair(chosen, report.tolerance));
    }
    images = await loaded.get(chosen);
    pair = chosen;
    figures.replaceChildren(el('div', pair.figures && figuresView(pair.figures)));
    show();
    document.body.dataset.ready = 'images';
  }

  const modeTabs = Page.tabs(['Side by side', 'Wipe', 'Heat map'], index => {
    mode = index;
    show();
  });
  const imageTabs = Page.tabs(report.images.map(image => `${image.title}, frame ${image.frame}`), choose);
  return card(null, el('.bar', imageTabs, modeTabs), figures, view.element);
}

// ---- Lists

function differencesCard(title, differences, total) {
  const frames = ({first_frame: first, last_frame: last, frames: number, count: times}) =>
    (times > number ? `${count(times)} times in ` : '') +
    (number === 1 ? `frame ${first}` : `${number <= last - first ? `${count(number)} of ` : ''}frames ${first}–${last}`);
  const numbers = ({command_a: a, command_b: b}) => a && b && a !== b ? `${a} / ${b}` : String(a || b || '');
  const listed = differences.reduce((sum, each) => sum + (each.tolerated ? 0 : each.count), 0);
  return differences.length > 0 && card(title, el('.scroll', el('table.differences', differences.map(each => el('tr',
    el('td', badge(each.tolerated ? 'tolerated' : each.change)),
    el('td.number.dim.mono', numbers(each)),
    el('td', el('b', each.subject), ' ', el('span.mono', each.detail)),
    el('td.dim.frames', frames(each)))))),
  total > listed && el('.dim', `and ${count(total - listed)} more`));
}

function commandsCard(report) {
  const cause = report.first_divergence;
  const roots = [];
  const open = [];
  let causeNode = null;
  for (const row of report.rows) {
    const isCause = Boolean(cause) && !row.skipped &&
      (row.a ? row.a === cause.command_a : row.b === cause.command_b);
    const node = {row, isCause, children: [], classes: `${row.change || 'dim'} ${isCause ? 'blamed' : ''}`};
    open.length = Math.min(open.length, row.depth);
    (open.length > 0 ? open[open.length - 1].children : roots).push(node);
    if (isCause || (row.change && row.change !== 'none')) {
      open.forEach(parent => { parent.open = true; });
    }
    causeNode = causeNode || (isCause ? node : null);
    open.push(node);
  }
  const signs = {added: '+', removed: '−', changed: '~', moved: '↕'};
  const line = ({row, isCause}) => {
    if (row.skipped) {
      return `… ${plural(row.skipped, 'command')} left out`;
    }
    const [name] = row.text.split(' ', 1);
    return [
      el('span.gutter', el('span', row.a || ''), el('span', row.b || ''), el('span', signs[row.change] || '')),
      el('span', {title: row.text}, el('b', name), isCause && badge('cause', 'different'),
        row.detail && el('mark', row.detail), el('span.dim', row.text.slice(name.length))),
    ];
  };
  const tree = Page.tree(roots, {row: line});
  if (causeNode) {
    setTimeout(() => tree.reveal(causeNode));
  }
  return roots.length > 0 && card(`Aligned commands of frame ${report.rows_frame}`,
    el('.gutter.heading.mono', el('span', 'A'), el('span', 'B')), tree.element);
}

// ---- The page

function caseView(report) {
  if (report.error) {
    return card(report.result, el('pre', report.error));
  }
  const captures = [report.a, report.b];
  const divergences = report.first_divergence ? [report.first_divergence, ...report.further_divergences] : [];
  return [
    captures.filter(capture => capture.state !== 'whole').map(capture =>
      el('.card.warning', `${capture.path} is ${capture.state}, and is compared only as far as it goes.`)),
    divergences.length === 0 && card('No difference that counts', el('.place', report.reason)),
    divergences.map((divergence, i) => causeCard(divergence, i === 0 ? 'Cause' : 'A further cause')),
    report.images.length > 0 && imagesCard(report),
    differencesCard('Outputs', report.outputs, report.totals.outputs),
    differencesCard('Resources', report.resources, report.totals.resources),
    differencesCard('Commands', report.commands, report.totals.commands),
    commandsCard(report),
    el('footer.dim', captures.map((capture, i) =>
      `${'AB'[i]}: ${plural(capture.frames, 'frame')}, ${plural(capture.commands, 'command')}. `),
    `Fails on ${report.fail_on}; tolerance ${report.tolerance} levels on ${report.max_pixels}% of pixels.`),
  ];
}

function start() {
  const {folders, cases} = Page.data;
  const order = ['failed', 'different', 'missing', 'incomplete', 'same'];
  const sorted = [...cases].sort((a, b) => order.indexOf(a.result) - order.indexOf(b.result));
  const main = el('main');
  const show = report => main.replaceChildren(el('.cards', caseView(report)));
  const path = (side, text) => el('span.path', el('span.dim', `${side} `), text);
  const list = folders && Page.tree(sorted, {
    row: report => [badge(report.result), el('span.name', {title: report.reason}, report.name)],
    select: show,
  });
  document.body.append(
    el('header', badge(sorted.length > 0 ? sorted[0].result : 'same'), el('h1', 'reprise diff'),
      path('A', Page.data.a), path('B', Page.data.b)),
    el('.columns', list && el('nav.card', el('h2', plural(cases.length, 'capture')), list.element), main));
  if (list && sorted.length > 0) {
    list.reveal(sorted[0]);
  } else if (sorted.length > 0) {
    show(sorted[0]);
  }
}

start();
