// Programs that others wrote, each with a driver of ours in this folder. Their sources come from Debian,
// and are kept outside the project.

import { basename, dirname } from "node:path";
import { cacheFolder, exists } from "../../suites/harness.ts";
import { run } from "../timing.ts";

export const HERE = import.meta.dirname!;

const filesIn = (folder: string) =>
  run(["find", folder, "-type", "f"]).output.trim().split("\n").sort();

/** A package's upstream source, through a private copy of the machine's list of repositories. */
function fromDebian(name: string) {
  const folder = cacheFolder(`real/${name}`);
  if (!exists(`${folder}/source`)) {
    Deno.mkdirSync(`${folder}/apt/lists/partial`, { recursive: true });
    // Debian's patches are not applied, so its security updates have nothing to add.
    const known = Deno.readTextFileSync("/etc/apt/sources.list.d/debian.sources").split("\n\n")
      .filter((entry) => !/^Suites: \S+-security$/m.test(entry)).join("\n\n");
    Deno.writeTextFileSync(
      `${folder}/apt/debian.sources`,
      known.replace(/^Types: .*/gm, "Types: deb-src"),
    );
    const apt = [
      "apt-get",
      "-qq",
      "-oAPT::Sandbox::User=root",
      "-oDir::Etc::SourceList=/dev/null",
      `-oDir::Etc::SourceParts=${folder}/apt`,
      `-oDir::State::Lists=${folder}/apt/lists`,
      `-oDir::Cache=${folder}/apt`,
    ];
    run([...apt, "update"]);
    run([...apt, "source", "--download-only", name], folder);
    const archive = filesIn(folder).find((path) => /\.orig\.tar\.\w+$/.test(path))!;
    run(["tar", "xf", archive, "--strip-components=1", "--one-top-level=source"], folder);
  }
  return `${folder}/source`;
}

const sourcesIn = (folder: string, wanted: (name: string) => boolean) => [
  `-I${folder}`,
  ...filesIn(folder).filter((path) =>
    dirname(path) === folder && path.endsWith(".c") && wanted(basename(path, ".c"))
  ),
];

/** Each gives a compiler's arguments, but for its driver. */
export const PROGRAMS: Record<string, () => string[]> = {
  lua() {
    const unused = "lua luac linit liolib loslib loadlib ldblib lmathlib".split(" ");
    return sourcesIn(`${fromDebian("lua5.4")}/src`, (name) => !unused.includes(name));
  },
  sqlite() {
    const options = "OS_OTHER THREADSAFE=0 TEMP_STORE=3 DEFAULT_MEMSTATUS=0 " +
      "OMIT_LOAD_EXTENSION OMIT_WAL OMIT_JSON OMIT_LOCALTIME";
    const folder = fromDebian("sqlite3");
    if (!exists(`${folder}/sqlite3.c`)) run(["sh", "-c", "./configure && make sqlite3.c"], folder);
    return sourcesIn(folder, (name) => name === "sqlite3")
      .concat(options.split(" ").map((option) => `-DSQLITE_${option}`));
  },
  zlib() {
    const used = "adler32 compress crc32 deflate inffast inflate inftrees trees uncompr zutil";
    return sourcesIn(fromDebian("zlib"), (name) => used.split(" ").includes(name));
  },
  jpeg: () => [`-I${fromDebian("libstb")}`],
  yaml() {
    const folder = fromDebian("libyaml");
    const version = ["MAJOR=0", "MINOR=2", "PATCH=0", 'STRING="0.2"'];
    return sourcesIn(`${folder}/src`, () => true)
      .concat(["malloc", "realloc", "free", "strdup"].map((name) => `-D${name}=pool_${name}`))
      .concat(
        `-I${folder}/include`,
        "-DNDEBUG",
        ...version.map((part) => `-DYAML_VERSION_${part}`),
      );
  },
};
