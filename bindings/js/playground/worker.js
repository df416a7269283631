// A pretty writer does most of its work in one call, which would freeze the page's own thread.
addEventListener('message', async ({ data }) => {
  try {
    // A static import would wait for the WebAssembly, and the message would be missed meanwhile.
    const { convert } = await import('./convert.js');
    postMessage(await convert(data, (read) => postMessage(read)));
  } catch (error) {
    reportError(error);
  }
});
