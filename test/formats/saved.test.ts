import { describe, expect, test } from "vitest";
import { chooseFormat, FORMATS } from "../../src/formats/detect.ts";
import { loadParser } from "../../src/formats/load.ts";
import { parse } from "../../src/formats/parse.ts";
import { decode } from "../../src/formats/text.ts";
import { SAMPLES } from "./samples.ts";
import { content, refusal } from "./support.ts";

const utf16 = (text) => Buffer.from(text, "utf16le");
const accented = (text) => text.replaceAll("NOTE", "café 20°C, 5 µm");
const raised = (digits) => [...digits].map((digit) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(digit)]).join("");

const WAYS = {
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${accented(text)}`),
  "a string with a mark": (text) => `\ufeff${text}`,
  "UTF-16LE with a mark and CRLF": (text) => utf16(`\ufeff${accented(text).replaceAll("\n", "\r\n")}`),
  "UTF-16BE with a mark": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16LE without a mark": (text) => utf16(text),
  "UTF-16BE without a mark": (text) => utf16(text).swap16(),
  "Latin-1 in comments": (text) => Buffer.from(accented(text), "latin1"),
  "Windows-1252 dashes": (text) => Buffer.from(text.replaceAll(" -", " \x96"), "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "Ctrl-Z at the end": (text) => `${text}\x1a`,
  tabs: (text) => text.replace(/ +/g, "\t"),
  "non-breaking spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "non-breaking spaces in Latin-1": (text) => Buffer.from(text.replaceAll(" ", "\u00a0"), "latin1"),
  "no last newline": (text) => text.trimEnd(),
  "blank lines and trailing spaces": (text) => `\n${text.replaceAll("\n", "  \n\n")}`,
  "keywords in upper case": (text, { keywords }) => recase(text, keywords, (word) => word.toUpperCase()),
  "keywords in lower case": (text, { keywords }) => recase(text, keywords, (word) => word.toLowerCase()),
  "the Unicode minus": (text) => text.replace(/(?<![a-df-z])-(?![a-z]{3})/gi, "−"),
  "signs from a paper": (text, { format }) =>
    text
      .replace(format === "sb" || format === "minibex" ? /(?<=[\w)])\*(?=[\w(])/g : /(?<=\()\*/g, "×")
      .replaceAll("<=", "≤")
      .replaceAll(">=", "≥")
      .replace(/\bpi\b/g, "π")
      .replace(/\b(inf|oo)\b/g, "∞")
      .replaceAll("''", "″")
      .replaceAll("'", "′")
      .replace(/\^(-?\d+)/g, (_, digits) => raised(digits)),
};

function recase(text, keywords, change) {
  return text.replace(new RegExp(`(?<![\\w-])(${keywords.replaceAll(" ", "|")})(?![\\w-])`, "gi"), change);
}

describe.each(SAMPLES)("$fileName", (sample) => {
  const { text, format, fileName } = sample;
  const clean = content(parse(text, { format }));

  test.each(Object.keys(WAYS))("saved with %s", (way) => {
    const saved = WAYS[way](text, sample);
    expect(content(parse(saved, { fileName }))).toBe(clean);
    expect(chooseFormat(decode(saved))).toBe(format);
  });

  test("with a Greek name, beside a Latin-1 comment", () => {
    const lines = text
      .split(/(?<=\n)/)
      .map((line) =>
        line.includes("NOTE") && !line.includes("alpha")
          ? Buffer.from(accented(line), "latin1")
          : Buffer.from(line.replaceAll("alpha", "α")),
      );
    expect(content(parse(Buffer.concat(lines), { fileName }))).toBe(clean.replaceAll("alpha", "α"));
  });

  test("its extension counts in any case, and its reader loads by itself", async () => {
    for (const name of [fileName.toUpperCase(), `${fileName}.GZ`, `my.lp/v1.2-${fileName}`, `${fileName}.txt`]) {
      expect(chooseFormat("", { fileName: name })).toBe(format);
    }
    expect(content((await loadParser(format))(text))).toBe(clean);
  });
});

test("a named format wins over the extension, and a wrong name is refused", () => {
  for (const format of FORMATS)
    expect(chooseFormat("", { format: format.toUpperCase(), fileName: "a.mps" })).toBe(format);
  expect(refusal(() => parse("", { format: "minibx" }))).toBe(
    'usage -:- "minibx" is not a format; did you mean "minibex"?',
  );
});

test("a file that forgets its declarations is not taken for an LP file", () => {
  expect(refusal(() => parse("minimize x + y\nsubject to\n  x + y >= 1\n"))).toMatch(/^name 1:10 /);
});

test("what is not text is refused by name", () => {
  expect(refusal(() => parse(Uint8Array.of(0x1f, 0x8b, 8, 0)))).toContain("gzip");
  expect(refusal(() => parse(Uint8Array.of(0xff, 0xfe, 0, 0, 0x76, 0, 0, 0)))).toContain("UTF-32");
  expect(refusal(() => parse(undefined))).toMatch(/^usage/);
});

test("a line end that straddles two blocks is still one", () => {
  for (const pad of [65_534, 65_535, 65_536]) expect(decode(`${"a".repeat(pad)}\r\nb\r`).slice(pad)).toBe("\nb\n");
});

test("a pasted square in an LP file is refused like a typed one, and does not become a name", () => {
  for (const square of ["x^2", "x²"])
    expect(refusal(() => parse(`min\n ${square}\nend`))).toMatch(/^unsupported 2:.* quadratic/);
});

test("only branching priorities may follow ENDATA", () => {
  const { text } = SAMPLES.find(({ format }) => format === "mps");
  expect(content(parse(`${text}IMPORTANCES\ny 2\n`))).toBe(content(parse(text)));
  expect(refusal(() => parse(`${text}QUADOBJ\n y y 2\n`))).toContain("follows ENDATA");
});
