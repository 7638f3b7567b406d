// Whether a number as written survives being read as a JavaScript number.

const DECIMAL = /^[+-]?(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;
const HEXADECIMAL = /^[+-]?(0x[\da-f]{1,300})$/i;

/** The same for every spelling of one magnitude, such as 1500, 1.50e3 and 0x5DC. Undefined for other text. */
function magnitudeOf(written: string): string | undefined {
  const hexadecimal = HEXADECIMAL.exec(written)?.[1];
  const parts = DECIMAL.exec(hexadecimal ? BigInt(hexadecimal).toString() : written);
  if (!parts) return undefined;
  const [, whole = "", fraction = "", exponent = "0"] = parts;
  const digits = (whole + fraction).replace(/^0+/, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return end === 0 ? "0" : `0.${digits.slice(0, end)}e${digits.length - fraction.length + Number(exponent)}`;
}

/** `Number` reads hexadecimal only without a sign. */
export const unsignedValue = (written: string) => Number(written.replace(/^[+-]/, ""));

/** Whether any digit would change, before or after the point. */
export function isRounded(written: string): boolean {
  const value = unsignedValue(written);
  return Number.isFinite(value) && magnitudeOf(written) !== magnitudeOf(String(value));
}

/** Whether a whole number would come back with other digits. Long fractions pass, since many tools print them. */
export function losesDigits(token: string): boolean {
  if (token.length < 16 || !(unsignedValue(token) > Number.MAX_SAFE_INTEGER)) return false;
  return /^-?\d+$/.test(token) ? String(Number(token)) !== token : isRounded(token);
}
