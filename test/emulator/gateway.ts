import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { buffer } from "node:stream/consumers";

/** What IAM would be asked about a request to S3 or Step Functions. */
function permissionFor({ method, url, headers }, body) {
  if (headers["x-amz-target"]) {
    const { stateMachineArn, executionArn, resourceArn } = JSON.parse(body);
    return [`states:${headers["x-amz-target"].split(".")[1]}`, stateMachineArn ?? executionArn ?? resourceArn ?? "*"];
  }
  const [, bucket, key] = /^\/([^/?]+)\/?([^?]*)/.exec(url);
  if (key === "") return ["s3:ListBucket", `arn:aws:s3:::${bucket}`];
  const action = { GET: "s3:GetObject", PUT: "s3:PutObject", POST: "s3:PutObject", DELETE: "s3:DeleteObject" }[method];
  return [action, `arn:aws:s3:::${bucket}/${decodeURIComponent(key)}`];
}

/**
 * Stands between everything and moto. It runs the functions, which moto could do only with Docker, and holds each
 * caller to its role in the template, which moto does not.
 */
export async function startGateway(motoPort, hooks) {
  const answer = async (request, response) => {
    const body = await buffer(request);
    const { url, method, headers } = request;
    const [, functionName] = /^\/2015-03-31\/functions\/([^/]+)\/invocations/.exec(url) ?? [];
    if (functionName) {
      const { throttled, error, payload } = await hooks.invoke(decodeURIComponent(functionName), JSON.parse(body));
      if (throttled)
        response.writeHead(429, { "x-amzn-errortype": "TooManyRequestsException", "x-amzn-requestid": "1" });
      else response.writeHead(200, error ? { "x-amz-function-error": "Unhandled" } : {});
      return response.end(JSON.stringify(throttled ? { Type: "User", message: "Rate Exceeded." } : (error ?? payload)));
    }

    const [, accessKey, service] = /Credential=([^/]+)\/\d+\/[^/]+\/([^/]+)/.exec(headers.authorization);
    if (hooks.refusedKeys.includes(accessKey)) {
      return response.writeHead(400).end('{"__type":"ExpiredTokenException","message":"The token has expired"}');
    }
    if (service === "lambda") {
      if (
        hooks.accountConcurrency === undefined ||
        !(await hooks.mayPass(accessKey, "lambda:GetAccountSettings", "*"))
      ) {
        return response.writeHead(403, { "x-amzn-errortype": "AccessDeniedException" }).end('{"message":"Denied"}');
      }
      return response.end(
        JSON.stringify({ AccountLimit: { UnreservedConcurrentExecutions: hooks.accountConcurrency } }),
      );
    }
    if (service === "sns") hooks.onPublish(Object.fromEntries(new URLSearchParams(`${body}`)));
    else if (!(await hooks.mayPass(accessKey, ...permissionFor(request, body)))) {
      return response.writeHead(403).end("<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>");
    }
    if (service === "s3" && hooks.isThrottled(accessKey, `${method} ${url}`)) {
      return response.writeHead(503).end("<Error><Code>SlowDown</Code><Message>Reduce your rate.</Message></Error>");
    }
    const { expect: _, "transfer-encoding": __, ...kept } = headers;
    const onward = forward({ host: "127.0.0.1", port: motoPort, path: url, method, headers: kept, agent: false });
    const [reply] = await once(onward.end(body), "response");
    reply.pipe(response.writeHead(reply.statusCode, reply.headers));
  };
  const server = createServer((request, response) =>
    answer(request, response).catch((error) => response.destroy(error)),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
