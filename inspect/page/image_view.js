// Page.imageView: panes side by side that zoom and pan as one, with the pointed pixel's values.
//
//     const view = Page.imageView({describe: (x, y) => 'text or nodes', pick: (x, y) => {}});
//     parent.append(view.element);
//     view.show([{label: 'before', canvas}]);
//
// A pane with `over`, a second canvas, is a wipe. One with `box` outlines that rectangle.
// view.zoomTo(box) frames a rectangle, view.fit() the whole, and view.tools takes further buttons.

Page.imageView = ({describe, pick} = {}) => {
  const MOST_ZOOM = 96;
  const GRID_FROM_ZOOM = 12;
  const GRIP = 14; // how near the wipe's line a drag takes hold of it
  const el = Page.el;

  let panes = [];
  let size = {width: 1, height: 1};
  let framed = null; // the rectangle to keep in view until the reader zooms or pans
  let zoom = 1;
  let centre = {x: 0, y: 0};
  let pointed = null;
  let wipe = 0.5;

  const row = el('.panes');
  const zoomLabel = el('span.zoom');
  const readout = el('.readout');
  const button = (label, title, onclick) => el('button', {title, onclick}, label);
  const tools = el('.tools',
    button('−', 'Zoom out', () => zoomBy(0.5)), zoomLabel, button('+', 'Zoom in', () => zoomBy(2)),
    button('Fit', 'Show the whole image', () => fit()),
    button('1:1', 'Actual size', () => zoomBy(1 / zoom)));

  const origin = screen => ({
    x: Math.round(screen.clientWidth / 2 - centre.x * zoom),
    y: Math.round(screen.clientHeight / 2 - centre.y * zoom),
  });

  function drawGrid(context, at, width, height) {
    context.fillStyle = 'rgba(128, 128, 128, 0.3)';
    for (let x = at.x % zoom; x < width; x += zoom) {
      context.fillRect(Math.round(x), 0, 1, height);
    }
    for (let y = at.y % zoom; y < height; y += zoom) {
      context.fillRect(0, Math.round(y), width, 1);
    }
  }

  function outline(context, at, box, colour) {
    context.strokeStyle = colour;
    context.strokeRect(at.x + box.x * zoom - 0.5, at.y + box.y * zoom - 0.5,
      box.width * zoom + 1, box.height * zoom + 1);
  }

  function drawPane({screen, canvas, over, box}) {
    const {clientWidth: width, clientHeight: height} = screen;
    screen.width = width * devicePixelRatio;
    screen.height = height * devicePixelRatio;
    const context = screen.getContext('2d');
    context.scale(devicePixelRatio, devicePixelRatio);
    context.imageSmoothingEnabled = zoom < 1;
    const at = origin(screen);
    const put = source =>
      context.drawImage(source, at.x, at.y, source.width * zoom, source.height * zoom);
    put(canvas);
    if (over) {
      const line = Math.round(wipe * width);
      context.save();
      context.rect(line, 0, width, height);
      context.clip();
      context.clearRect(0, 0, width, height);
      put(over);
      context.restore();
      context.fillStyle = '#ffb020';
      context.fillRect(line - 1, 0, 2, height);
      context.fillRect(line - 5, height / 2 - 18, 10, 36);
    }
    if (zoom >= GRID_FROM_ZOOM) {
      drawGrid(context, at, width, height);
    }
    if (box) {
      outline(context, at, box, '#ffb020');
    }
    if (pointed) {
      outline(context, at, {...pointed, width: 1, height: 1}, '#00d0ff');
    }
  }

  function draw() {
    const screen = panes.length > 0 && panes[0].screen;
    if (!screen || screen.clientWidth === 0) {
      return;
    }
    if (framed) {
      zoom = Math.min(screen.clientWidth / framed.width, screen.clientHeight / framed.height,
        MOST_ZOOM);
      centre = {x: framed.x + framed.width / 2, y: framed.y + framed.height / 2};
    }
    zoomLabel.textContent = `${Math.round(zoom * 100)}%`;
    panes.forEach(drawPane);
  }

  function zoomBy(factor, fixed = centre) {
    const next = Math.max(1 / 32, Math.min(zoom * factor, MOST_ZOOM));
    const follow = axis => fixed[axis] + (centre[axis] - fixed[axis]) * zoom / next;
    centre = {x: follow('x'), y: follow('y')};
    zoom = next;
    framed = null;
    draw();
  }

  function zoomTo({x, y, width, height}) {
    const margin = Math.max(4, Math.max(width, height) / 8);
    framed = {x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin};
    draw();
  }

  function fit() {
    framed = {x: 0, y: 0, ...size};
    draw();
  }

  function point(x, y) {
    pointed = x >= 0 && y >= 0 && x < size.width && y < size.height ? {x, y} : null;
    readout.replaceChildren(pointed
      ? el('span', el('b', `${x}, ${y}`), describe && describe(x, y))
      : el('span.dim', 'Point at a pixel for its values. Drag to pan, and scroll to zoom.'));
    draw();
  }

  function listen({screen, over}) {
    const local = event => {
      const bounds = screen.getBoundingClientRect();
      return {x: event.clientX - bounds.left, y: event.clientY - bounds.top};
    };
    const inImage = event => {
      const [at, mouse] = [origin(screen), local(event)];
      return {x: (mouse.x - at.x) / zoom, y: (mouse.y - at.y) / zoom};
    };
    const onLine = event => over && Math.abs(local(event).x - wipe * screen.clientWidth) < GRIP;
    let drag = null;
    screen.onpointerdown = event => {
      drag = {from: local(event), centre, wiping: onLine(event), moved: false};
      screen.setPointerCapture(event.pointerId);
    };
    screen.onpointermove = event => {
      const mouse = local(event);
      screen.style.cursor = onLine(event) ? 'ew-resize' : '';
      if (drag && drag.wiping) {
        wipe = Math.max(0, Math.min(mouse.x / screen.clientWidth, 1));
      } else if (drag && (drag.moved || Math.hypot(mouse.x - drag.from.x, mouse.y - drag.from.y) > 3)) {
        drag.moved = true;
        framed = null;
        centre = {
          x: drag.centre.x - (mouse.x - drag.from.x) / zoom,
          y: drag.centre.y - (mouse.y - drag.from.y) / zoom,
        };
      }
      const pixel = inImage(event);
      point(Math.floor(pixel.x), Math.floor(pixel.y));
    };
    screen.onpointerup = () => {
      if (drag && !drag.moved && !drag.wiping && pointed && pick) {
        pick(pointed.x, pointed.y);
      }
      drag = null;
    };
    screen.addEventListener('wheel', event => {
      event.preventDefault();
      zoomBy(event.deltaY < 0 ? 1.25 : 0.8, inImage(event));
    }, {passive: false});
  }

  // Keeps the zoom while the size stays the same.
  function show(shown) {
    panes = shown.map(pane => ({...pane, screen: el('canvas')}));
    panes.forEach(listen);
    row.replaceChildren(...panes.map(pane => el('figure', el('figcaption', pane.label), pane.screen)));
    const sources = panes.flatMap(pane => pane.over ? [pane.canvas, pane.over] : [pane.canvas]);
    const width = Math.max(1, ...sources.map(source => source.width));
    const height = Math.max(1, ...sources.map(source => source.height));
    if (width !== size.width || height !== size.height || !framed && centre.x === 0) {
      size = {width, height};
      framed = {x: 0, y: 0, width, height};
    }
    row.style.setProperty('--aspect', width / height);
    point(pointed ? pointed.x : -1, pointed ? pointed.y : -1);
  }

  new ResizeObserver(draw).observe(row);
  return {element: el('.image-view', el('.bar', readout, tools), row), tools, show, fit, zoomTo, point};
};
