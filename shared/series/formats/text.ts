import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

/** A file's text, whether it was saved as UTF-8, UTF-16, Windows-1252 or Shift JIS, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const wide = wideEncoding(buffer);
  if (wide) return iconv.decode(buffer, wide);
  const marked = buffer[0] === 0xef && buffer[1] === 0xbb && buffer[2] === 0xbf;
  const text = new TextDecoder().decode(buffer);
  if (marked || isUtf8(buffer)) return text;
  // Windows-1252 is almost never valid UTF-8 by chance, so one letter that is shows UTF-8 with a stray byte.
  const western = iconv.decode(buffer, "windows-1252");
  // Japanese text soon uses one of the five bytes that Windows-1252 leaves undefined.
  const japanese = western.includes("\ufffd") ? iconv.decode(buffer, "shift_jis") : "\ufffd";
  if (!japanese.includes("\ufffd") && /[\u3040-\u9fff]{2}/.test(japanese)) return japanese;
  return /[\u00a0-\u017f€]/.test(text) ? text : western;
}

function wideEncoding(buffer: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (buffer[0] === 0xff && buffer[1] === 0xfe) return "utf-16le";
  if (buffer[0] === 0xfe && buffer[1] === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero byte beside every Latin letter and digit.
  const sample = buffer.subarray(0, 2000);
  const zerosAt = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zerosAt(1) > sample.length / 4) return "utf-16le";
  if (zerosAt(0) > sample.length / 4) return "utf-16be";
  return undefined;
}
