// The upstream source of a Debian package, kept outside the project.

import { existsSync } from "node:fs";
import { peer } from "../../core/disk/fat/support.ts";

/** It uses a private copy of the machine's list of repositories, which need not name any source. */
export function debianSource(name: string) {
  const folder = `${Deno.env.get("HOME")}/.cache/ducky-real/${name}`;
  if (existsSync(`${folder}/source`)) return `${folder}/source`;
  Deno.mkdirSync(`${folder}/apt/lists/partial`, { recursive: true });
  const known = Deno.readTextFileSync("/etc/apt/sources.list.d/debian.sources");
  const sources = known.replace(/^Types: .*/gm, "Types: deb-src");
  Deno.writeTextFileSync(`${folder}/apt/debian.sources`, sources);
  const options = [
    "APT::Sandbox::User=root",
    "Dir::Etc::SourceList=/dev/null",
    `Dir::Etc::SourceParts=${folder}/apt`,
    `Dir::State::Lists=${folder}/apt/lists`,
    `Dir::Cache=${folder}/apt`,
  ].map((option) => `-o${option}`);
  peer(folder, "apt-get", "-qq", ...options, "update");
  peer(folder, "apt-get", "-qq", ...options, "source", "--download-only", name);
  peer(folder, "sh", "-c", "tar xf *.orig.tar.?z --strip-components=1 --one-top-level=source");
  return `${folder}/source`;
}
