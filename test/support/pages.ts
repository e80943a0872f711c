import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const FENCED = /^```(.*)\n([\s\S]*?)^```$/gm;

/** The Markdown files under a folder, but for those of its dependencies. */
export function pagesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : pagesUnder(path);
    return path.endsWith(".md") ? [path] : [];
  });
}

/** A page's fenced blocks. The words after a block's language are its marks, as in "sh exits=1". */
export function blocksOf(page: string) {
  const text = readFileSync(page, "utf8");
  return [...text.matchAll(FENCED)].map(({ 1: info, 2: code, index }) => {
    const [language, ...marks] = info.split(" ");
    return {
      language,
      code,
      marks: Object.fromEntries(marks.map((mark) => [...mark.split("="), true])),
      followsABlock: text.slice(0, index).endsWith("```\n\n"),
    };
  });
}

export const proseOf = (page: string) => readFileSync(page, "utf8").replace(FENCED, "");

const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

/** The relative links, in the pages under `root`, that lead to no file in it or to no heading of that file. */
export function deadLinks(root: string): string[] {
  return pagesUnder(root).flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        if (!existsSync(target) || relative(root, target).startsWith("..")) return true;
        return anchor && target.endsWith(".md") && !anchorsOf(target).includes(anchor);
      })
      .map(([link]) => `${relative(root, page)}: ${link}`),
  );
}
