import { SureboundError } from "../../backends/error.ts";
import { LIMITS, limitError } from "../model/limits.ts";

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
  return text.includes("\r") ? text.split(/\r\n?/).join("\n") : text;
}

function decodeBytes(bytes: Uint8Array): string {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    throw new SureboundError("file", "the input is compressed with gzip; unpack it first");
  }
  const wide = wideEncoding(bytes);
  if (wide !== undefined) return new TextDecoder(wide).decode(bytes);
  const text = new TextDecoder().decode(bytes);
  return text.includes("\ufffd") ? decodeMixed(bytes, text) : text;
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
function decodeMixed(bytes: Uint8Array, asUtf8: string): string {
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const asLegacy = new TextDecoder("windows-1252").decode(bytes.subarray(marked ? 3 : 0)).split("\n");
  return asUtf8
    .split("\n")
    .map((line, k) => (line.includes("\ufffd") ? asLegacy[k] : line))
    .join("\n");
}
