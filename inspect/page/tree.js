// Page.tree: rows that fold, built only when they are opened, so a long list costs nothing.
//
//     const tree = Page.tree(nodes, {row: node => 'text or nodes', select: node => {}});
//     parent.append(tree.element);
//
// A node may have `children`, `open` and `classes` (as 'added cause'). tree.reveal(node) opens the
// way to a node and selects it. The arrow keys move through the rows and fold them.

Page.tree = (roots, {row, select}) => {
  const el = Page.el;
  const views = new Map(); // node -> {line, fold}
  const nodeOf = new WeakMap();
  let selected = null;

  function choose(node) {
    if (selected) {
      views.get(selected).line.classList.remove('selected');
    }
    selected = node;
    views.get(node).line.classList.add('selected');
    if (select) {
      select(node);
    }
  }

  function build(node, depth) {
    const folds = Boolean(node.children && node.children.length);
    const twist = el('span.twist');
    const line = el(`.line.${(node.classes || '').replaceAll(' ', '.')}`, twist, row(node));
    const below = el('div');
    const fold = (open = below.hidden) => {
      if (!folds) {
        return;
      }
      if (open && !below.firstChild) {
        node.children.forEach(child => below.append(build(child, depth + 1)));
      }
      below.hidden = !open;
      twist.textContent = open ? '▾' : '▸';
      line.setAttribute('aria-expanded', open);
    };
    line.style.setProperty('--depth', depth);
    line.setAttribute('role', 'treeitem');
    line.onclick = event => {
      if (event.target === twist || !select) {
        fold();
      }
      choose(node);
    };
    line.ondblclick = () => select && fold();
    views.set(node, {line, fold});
    nodeOf.set(line, node);
    fold(Boolean(node.open));
    return el('div', line, folds && below);
  }

  function pathTo(node, nodes) {
    for (const candidate of nodes) {
      const rest = candidate === node ? [] : pathTo(node, candidate.children || []);
      if (rest) {
        return [candidate, ...rest];
      }
    }
    return null;
  }

  // Scrolls the tree alone: the page stays where the reader has it.
  function reveal(node) {
    (pathTo(node, roots) || []).slice(0, -1).forEach(parent => views.get(parent).fold(true));
    choose(node);
    const line = views.get(node).line.getBoundingClientRect();
    const frame = element.getBoundingClientRect();
    if (line.top < frame.top || line.bottom > frame.bottom) {
      element.scrollTop += line.top - frame.top - frame.height / 2;
    }
  }

  function onkeydown(event) {
    const step = {ArrowDown: 1, ArrowUp: -1}[event.key];
    const open = {ArrowRight: true, ArrowLeft: false}[event.key];
    if (step) {
      const lines = [...element.querySelectorAll('.line')].filter(line => line.offsetParent);
      const next = lines[(selected ? lines.indexOf(views.get(selected).line) : -1) + step];
      if (next) {
        reveal(nodeOf.get(next));
      }
    } else if (open !== undefined && selected) {
      views.get(selected).fold(open);
    } else {
      return;
    }
    event.preventDefault();
  }

  const element = el('.tree', {tabIndex: 0, onkeydown}, roots.map(node => build(node, 0)));
  element.setAttribute('role', 'tree');
  return {element, reveal};
};
