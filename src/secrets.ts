// Errors are printed, and logged in the lake, so another program's words pass through here first.

const SECRET_VARIABLE = /^(AWS|AZURE|KAGGLE)_\w*(KEY|KEY_ID|SECRET|TOKEN|PASSWORD|CONNECTION_STRING)$/;

/** The first line of a message, without the environment's credentials or any URL's user and query. */
export function withoutSecrets(message: string): string {
  const secrets = Object.entries(process.env)
    .filter(([name]) => SECRET_VARIABLE.test(name))
    .flatMap(([, value = ""]) => [value, /AccountKey=([^;]+)/.exec(value)?.[1] ?? ""])
    .filter((secret) => secret.length >= 6);
  return secrets
    .reduce((text, secret) => text.replaceAll(secret, "…"), message.trim().split("\n")[0] ?? "")
    .replace(/(:\/\/)[^\s/]*:[^\s/]*@/g, "$1")
    .replace(/\?\S*=\S*/g, "")
    .replace(/\.$/, "");
}
