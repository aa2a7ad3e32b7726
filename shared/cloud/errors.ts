import { StoreError } from "../store/store.ts";

const REFUSED_CREDENTIALS = [
  "ExpiredToken",
  "ExpiredTokenException",
  "InvalidAccessKeyId",
  "InvalidClientTokenId",
  "InvalidSignatureException",
  "SignatureDoesNotMatch",
  "TokenProviderError",
  "UnrecognizedClientException",
];

/** What to do about an error from the AWS SDK. Absent for any other error. This file does not load the SDK. */
export function explainAwsError(error: Error): string | undefined {
  if (error instanceof StoreError) return explainAwsError(error.cause);
  const { name, message, code } = error as NodeJS.ErrnoException;
  if (name === "CredentialsProviderError") {
    return `There are no usable AWS credentials (${message}). Run aws configure or aws sso login, or set AWS_PROFILE.`;
  }
  if (REFUSED_CREDENTIALS.includes(name)) {
    return `AWS refused the credentials (${message}). Renew them with aws sso login, or check AWS_PROFILE.`;
  }
  if (message === "Region is missing") return "No AWS region is set. Set AWS_REGION to the one that holds the stack.";
  if (name === "AccessDenied" || name === "AccessDeniedException") {
    return `AWS denied access (${message}). The construct's grantRun gives a user or role all that hubsweep needs, but for prune --delete, which takes grantPrune.`;
  }
  if (!("$metadata" in error)) return undefined;
  return code === undefined
    ? `AWS answered ${name}: ${message}`
    : `AWS cannot be reached (${message || code}). A run that has started goes on; see hubsweep status.`;
}
