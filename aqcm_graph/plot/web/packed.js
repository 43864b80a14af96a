// The page's two packed parts: plotly, and its content, which may also be plain JSON.

function unpacked(id) {
  if (byId(id).textContent.startsWith("{")) return new Blob([byId(id).textContent]);
  const text = atob(byId(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).blob();
}

// Chromium compiles a script that has an address on another thread, and all at once if its first line asks for that.
// A notebook's own policy may forbid such an address, and then the script runs from its text.
async function runScript(code) {
  const src = URL.createObjectURL(new Blob(["//# allFunctionsCalledOnLoad\n", code], { type: "text/javascript" }));
  const hasRun = await new Promise((resolve) => {
    const handlers = { onload: () => resolve(true), onerror: () => resolve(false) };
    document.head.append(Object.assign(element("script", { src }), handlers));
  });
  URL.revokeObjectURL(src);
  if (!hasRun) document.head.append(element("script", {}, await code.text()));
}

// The content is read while plotly is being compiled.
async function openPage(read, start) {
  try {
    const plotly = runScript(await unpacked("packed-plotly"));
    const content = read(JSON.parse(await (await unpacked("packed-content")).text()));
    await plotly;
    await start(content);
  } catch (error) {
    byId("status").textContent = `This browser cannot show the page: ${error.message}`;
    throw error;
  } finally {
    document.body.setAttribute("aria-busy", false);
  }
}
