import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { defineConfig, type Plugin } from "vite";

const OUT = join(import.meta.dirname, "../dist/web");

/** The gateway serves these in place of the originals to browsers that accept gzip. */
function precompress(): Plugin {
  return {
    name: "precompress",
    async closeBundle() {
      for (const name of await readdir(join(OUT, "assets"))) {
        const file = join(OUT, "assets", name);
        if (/\.(js|css|wasm|svg)$/.test(name))
          await writeFile(`${file}.gz`, gzipSync(await readFile(file), { level: 9 }));
      }
    },
  };
}

export default defineConfig({
  plugins: [precompress()],
  build: {
    outDir: OUT,
    emptyOutDir: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1200,
    rolldownOptions: { input: ["index.html", "graphiql.html"].map((page) => join(import.meta.dirname, page)) },
  },
});
