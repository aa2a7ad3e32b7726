// Stands in for Lambda's runtime: loads a bundle once, and answers one event at a time.
import { pathToFileURL } from "node:url";

const { handler } = await import(pathToFileURL(process.argv[2]));

process.on("disconnect", () => process.exit());
process.on("message", async ({ event, context, remainingMs }) => {
  const endsAt = Date.now() + remainingMs;
  try {
    process.send({
      payload: await handler(event, { ...context, getRemainingTimeInMillis: () => endsAt - Date.now() }),
    });
  } catch ({ name, message, stack }) {
    process.send({ error: { errorType: name, errorMessage: message, trace: stack.split("\n") } });
  }
});
