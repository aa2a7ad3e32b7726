import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";

/** An https server on loopback. A process trusts it through `env`. Each of `files` is a text or a handler. */
export async function serveFeed(folder, files = {}) {
  const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=feed";
  const names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert];
  execFileSync("openssl", [...request.split(" "), ...names], { stdio: "pipe" });

  const requests = [];
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, ({ url }, response) => {
    requests.push(url);
    const file = files[url.slice(1)];
    if (typeof file === "function") file(response);
    else response.writeHead(file === undefined ? 404 : 200).end(file);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    files,
    requests,
    origin: `https://127.0.0.1:${server.address().port}`,
    env: { NODE_EXTRA_CA_CERTS: cert },
    close: () => server.close().closeAllConnections(),
  };
}
