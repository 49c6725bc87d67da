// The workbench as static files, and how they are served.
//
// A package has no sources to bundle. It ships what `serve --export` writes, as a folder named
// `workbench` beside the bundle that holds this file.

import { fileURLToPath } from "node:url";
import { readFile, statIfPossible } from "../../core/host/files.ts";

/** By file name. There are no folders. */
export type Site = Map<string, Uint8Array>;

const PREBUILT = fileURLToPath(new URL("./workbench/", import.meta.url));

const CONTENT_TYPES: Record<string, string> = {
  html: "text/html; charset=utf-8",
  css: "text/css; charset=utf-8",
  js: "text/javascript; charset=utf-8",
  json: "application/json",
  svg: "image/svg+xml",
};

export async function loadSite(): Promise<Site> {
  if (!statIfPossible(PREBUILT)) return (await import("./build_site.ts")).buildSite();
  const names = Array.from(Deno.readDirSync(PREBUILT), ({ name }) => name);
  return new Map(names.map((name) => [name, readFile(PREBUILT + name)]));
}

/** A request only picks from the map, and never reaches the file system. */
export function respond(site: Site, { method, url }: Request): Response {
  if (method !== "GET" && method !== "HEAD") {
    return new Response("only GET and HEAD\n", { status: 405, headers: { allow: "GET, HEAD" } });
  }
  const name = URL.parse(url)?.pathname.slice(1) || "index.html";
  const bytes = site.get(name);
  if (!bytes) return new Response("not found\n", { status: 404 });
  const headers = {
    "content-type": CONTENT_TYPES[name.split(".").at(-1)!] ?? "text/plain; charset=utf-8",
    "x-content-type-options": "nosniff",
    "cache-control": "no-cache",
  };
  return new Response(bytes as BodyInit, { headers });
}
