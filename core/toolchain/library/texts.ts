// Many named texts in one, so that a program loads one module and not one for each.
//
//   for each text: a form feed | its name | a line end | the text

export function packTexts(texts: Map<string, string>): string {
  return [...texts].map(([name, text]) => `\f${name}\n${text}`).join("");
}

export function unpackTexts(pack: string): Map<string, string> {
  return new Map(
    pack.split("\f").slice(1).map((entry) => {
      const end = entry.indexOf("\n");
      return [entry.slice(0, end), entry.slice(end + 1)];
    }),
  );
}
