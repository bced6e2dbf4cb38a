import { SureboundError } from "../../backends/error.ts";
import { LIMITS, limitError } from "../model/limits.ts";

/** Text is split into lines a block at a time, since an array of all its lines could take many times its memory. */
const BLOCK = 1 << 16;

/** Bytes 0x80 to 0x9f of Windows-1252. Some versions of Node decode them as control characters. */
const WINDOWS_SIGNS = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";

/**
 * The one way in for text: every reader gets its input from here. The result has no byte-order mark and its lines
 * end in "\n". Positions in errors refer to it. Decoding it again changes nothing.
 */
export function decode(input: string | Uint8Array): string {
  if (typeof input !== "string" && !ArrayBuffer.isView(input)) {
    throw new SureboundError("usage", "the input must be a string or a Uint8Array");
  }
  if (input.length > LIMITS.fileBytes) throw limitError("fileBytes");
  let text = typeof input === "string" ? input : decodeBytes(input);
  let start = 0;
  let end = text.length;
  while (text.charCodeAt(start) === 0xfeff) start++;
  // DOS programs close a file with Ctrl-Z.
  while (text.charCodeAt(end - 1) === 0x1a) end--;
  text = text.slice(start, end);
  return text.includes("\r") ? unifyLineEnds(text) : text;
}

function unifyLineEnds(text: string): string {
  const blocks: string[] = [];
  for (let start = 0; start < text.length; ) {
    const end = start + BLOCK + (text.startsWith("\r\n", start + BLOCK - 1) ? 1 : 0);
    blocks.push(text.slice(start, end).split("\r\n").join("\n").split("\r").join("\n"));
    start = end;
  }
  return blocks.join("");
}

function decodeBytes(bytes: Uint8Array): string {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    throw new SureboundError("file", "the input is compressed with gzip; unpack it first");
  }
  const wide = wideEncoding(bytes);
  if (wide !== undefined) return new TextDecoder(wide).decode(bytes);
  const text = new TextDecoder().decode(bytes);
  return text.includes("\ufffd") ? decodeMixed(bytes) : text;
}

/** UTF-16 shows by its mark or, without one, by the zero byte beside each ASCII character. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  const head = (bytes[0] << 24) | (bytes[1] << 16) | (bytes[2] << 8) | bytes[3];
  if (bytes.length >= 4 && (head === 0xfeff || head === 0xfffe << 16)) {
    throw new SureboundError("file", "the input is UTF-32; save it as UTF-8");
  }
  if (head >>> 16 === 0xfffe) return "utf-16le";
  if (head >>> 16 === 0xfeff) return "utf-16be";
  const zeros = [0, 0];
  const sample = Math.min(bytes.length, 256);
  for (let i = 0; i < sample; i++) if (bytes[i] === 0) zeros[i & 1]++;
  if (Math.abs(zeros[0] - zeros[1]) * 8 <= sample) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** Each line that is not UTF-8 is read as Windows-1252, which extends Latin-1. Both readings break at the same bytes. */
function decodeMixed(bytes: Uint8Array): string {
  const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
  const legacy = new TextDecoder("windows-1252");
  const blocks: string[] = [];
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  for (let start = marked ? 3 : 0; start < bytes.length; ) {
    const end = bytes.indexOf(10, start + BLOCK) + 1 || bytes.length;
    const block = bytes.subarray(start, end);
    const legacyLines = legacy
      .decode(block)
      .replace(/[\x80-\x9f]/g, (c) => WINDOWS_SIGNS[c.charCodeAt(0) - 0x80])
      .split("\n");
    const lines = utf8.decode(block).split("\n");
    blocks.push(lines.map((line, k) => (line.includes("\ufffd") ? legacyLines[k] : line)).join("\n"));
    start = end;
  }
  return blocks.join("");
}
