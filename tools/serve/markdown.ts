// Markdown as elements. A README may come from anybody's link, so HTML in it stays text, a picture
// is its description, and a link leads only to the web or where `follow` allows.

import MarkdownIt from "markdown-it";
import { element } from "./dom.ts";

const parser = new MarkdownIt({ html: false });
type Token = ReturnType<typeof parser.parse>[number];

/** What a click on a relative link should do, or nothing if it leads nowhere. */
export type Follow = (href: string) => (() => unknown) | undefined;

export function renderMarkdown(text: string, follow: Follow): HTMLElement {
  const article = element("article");
  build(article, parser.parse(text, {}), follow);
  for (const heading of article.querySelectorAll<HTMLElement>("h1, h2, h3, h4")) {
    // As GitHub names it. An id would let the text stand in for one of the page's own elements.
    heading.dataset.anchor = heading.textContent!.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-");
  }
  return article;
}

function build(root: HTMLElement, tokens: Token[], follow: Follow): void {
  const open = [root];
  for (const token of tokens.filter(({ hidden }) => !hidden)) {
    const parent = open.at(-1)!;
    if (token.nesting > 0) open.push(parent.appendChild(container(token, follow)));
    else if (token.nesting < 0) open.pop();
    else if (token.type === "inline") build(parent, token.children!, follow);
    else parent.append(leaf(token));
  }
}

/** A token's tag is one of the parser's few, and never the text's own. */
function container(token: Token, follow: Follow): HTMLElement {
  if (token.tag === "ol") return element("ol", { start: Number(token.attrGet("start") ?? 1) });
  if (token.tag !== "a") return document.createElement(token.tag);
  const href = String(token.attrGet("href"));
  if (/^https?:\/\//i.test(href)) {
    return element("a", { href, target: "_blank", rel: "noreferrer" });
  }
  const act = follow(href);
  if (!act) return element("span");
  const onclick = (event: Event): void => {
    event.preventDefault();
    act();
  };
  return element("a", { href: location.href.replace(/#.*/s, ""), onclick });
}

function leaf({ type, tag, content }: Token): Node | string {
  if (type === "code_inline") return element("code", {}, content);
  if (tag === "code") return element("pre", { tabIndex: 0 }, element("code", {}, content));
  if (type === "softbreak") return " ";
  if (type === "image") return element("em", {}, content);
  return tag === "br" || tag === "hr" ? element(tag) : content;
}
