/** Part of every scenario's key. Raise it with any change that can alter a result, so that none is reused. */
export const ENGINE_VERSION = 5;
