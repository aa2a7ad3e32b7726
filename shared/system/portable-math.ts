// Node's own powers and logarithms differ in the last bit between versions and processors. A scenario's key is a hash of
// its numbers, so whatever goes into a system is worked out by these, which use only + − × ÷ and so agree everywhere.

export { default as acos } from "@stdlib/math-base-special-acos";
export { default as cos } from "@stdlib/math-base-special-cos";
export { default as exp } from "@stdlib/math-base-special-exp";
export { default as expm1 } from "@stdlib/math-base-special-expm1";
export { default as log } from "@stdlib/math-base-special-ln";
export { default as log1p } from "@stdlib/math-base-special-log1p";
export { default as pow } from "@stdlib/math-base-special-pow";
export { default as sin } from "@stdlib/math-base-special-sin";
