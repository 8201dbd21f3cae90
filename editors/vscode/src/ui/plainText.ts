/** Text from a hub must stay text, but VS Code reads `$(name)` as an icon and `[words](command:...)` as a link. */
export function plainText(text: string): string {
  return text.replace(/([$\]])\(/g, "$1\u200b(");
}
