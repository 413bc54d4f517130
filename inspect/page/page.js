// What every page's script builds on: its data, elements that hold text, and images.
'use strict';

const Page = {
  data: JSON.parse(document.getElementById('data').textContent),

  // Page.el('td.number', {title: 'tip', onclick}, 'text', child, [more]). The properties are
  // optional. Strings become text nodes, never markup; null, undefined and false are left out.
  el(selector, ...children) {
    const [tag, ...classes] = selector.split('.');
    const element = document.createElement(tag || 'div');
    element.classList.add(...classes.filter(Boolean));
    if (children[0] && children[0].constructor === Object) {
      Object.assign(element, children.shift());
    }
    element.append(...children.flat(Infinity).filter(child => child || child === 0));
    return element;
  },

  count: number => number.toLocaleString('en-US'),

  // A row of buttons of which one is pressed. Calls `choose(index)` now and on each click.
  tabs(labels, choose, first = 0) {
    const press = chosen => {
      buttons.forEach((button, i) => button.setAttribute('aria-pressed', i === chosen));
      choose(chosen);
    };
    const buttons = labels.map((label, i) => Page.el('button', {onclick: () => press(i)}, label));
    press(first);
    return Page.el('.tabs', buttons);
  },

  canvas(width, height) {
    const canvas = Page.el('canvas', {width, height});
    canvas.getContext('2d', {willReadFrequently: true});
    return canvas;
  },

  // Resolves to a canvas that holds a base64 PNG.
  loadPng: base64 => new Promise((resolve, reject) => {
    const image = new Image();
    image.onerror = () => reject(new Error('an embedded picture does not decode'));
    image.onload = () => {
      const canvas = Page.canvas(image.width, image.height);
      canvas.getContext('2d').drawImage(image, 0, 0);
      resolve(canvas);
    };
    image.src = `data:image/png;base64,${base64}`;
  }),

  pixels: canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data,

  // Takes what Page_WriteImage wrote. Resolves to {width, height, format, canvas, type, channels,
  // value(x, y, channel), describe(x, y)}, where `type` is u8, u32, i32 or f32.
  async loadImage(packed) {
    const {width, height, format} = packed;
    const canvas = await Page.loadPng(packed.png);
    const bytes = Page.pixels(packed.values ? await Page.loadPng(packed.values) : canvas);
    const type = packed.type || 'u8';
    const channels = packed.channels || 3;
    const word = new DataView(new ArrayBuffer(4));
    const byteOf = (plane, pixel) => {
      const at = plane * width * height + pixel;
      return bytes[at + Math.floor(at / 3)];
    };
    const value = (x, y, channel) => {
      const pixel = y * width + x;
      if (type === 'u8') {
        return packed.values ? byteOf(channel, pixel) : bytes[pixel * 4 + channel];
      }
      for (let i = 0; i < 4; i++) {
        word.setUint8(i, byteOf(channel * 4 + i, pixel));
      }
      return type === 'f32' ? word.getFloat32(0, true)
           : type === 'i32' ? word.getInt32(0, true) : word.getUint32(0, true);
    };
    const describe = (x, y) => x >= width || y >= height ? 'outside'
      : Array.from({length: channels}, (_, channel) => value(x, y, channel))
        .map(number => type === 'f32' ? Page.float(number) : number).join(' ');
    return {width, height, format, canvas, type, channels, value, describe};
  },

  // The fewest digits that tell a 32-bit float from its neighbours.
  float(number) {
    for (let digits = 1; digits < 9; digits++) {
      const short = Number(number.toPrecision(digits));
      if (Math.fround(short) === number) {
        return String(short);
      }
    }
    return number.toPrecision(9);
  },
};
