// A static import that fails would leave the page as it is, with no word of why.
import { byId, make } from './dom.js';

try {
  await import('./main.js');
} catch (error) {
  byId('status').textContent = byId('status').dataset.state = 'Error';
  const advice = 'Reload the page. It needs WebAssembly with SIMD, and nothing may block rdfpush.wasm.';
  byId('faults').append(
    make('li', 'fatal', `The parser could not be loaded. ${advice}`, make('small', '', `${error}`)),
  );
  for (const control of document.querySelectorAll('button, select, input, textarea'))
    control.toggleAttribute('disabled', true);
}
