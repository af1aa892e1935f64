// Numbers and messages, as people read them.

export function whole(n: number): string {
  return n.toLocaleString();
}

export function counted(n: number, one: string, many = one + "s"): string {
  return `${whole(n)} ${n === 1 ? one : many}`;
}

const decimalMark = (0.5).toLocaleString().charAt(1);

/** Groups the digits of an exact decimal, which never passes through a float. A duration stays as it is. */
export function amount(text: string, currency = ""): string {
  const [, sign, digits, fraction] = /^(-?)(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (digits === undefined) {
    return text;
  }
  const decimals = fraction === undefined ? "" : decimalMark + fraction.padEnd(currency ? 2 : 0, "0");
  return (sign ? "−" : "") + currency + BigInt(digits).toLocaleString(undefined, { numberingSystem: "latn" }) + decimals;
}

export function duration(seconds: number): string {
  if (seconds < 1) {
    return `${whole(Math.max(1, Math.round(seconds * 1000)))} ms`;
  }
  return seconds < 60 ? `${seconds.toFixed(1)} s` : `${whole(Math.floor(seconds / 60))} min ${whole(Math.floor(seconds % 60))} s`;
}

/** Makes a sentence of one of Go's messages. */
export function sentence(message: string): string {
  return message.charAt(0).toUpperCase() + message.slice(1) + (message.endsWith(".") ? "" : ".");
}
