import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

export const builtSite = fileURLToPath(new URL("../../../www/dist", import.meta.url));

const SUBFOLDER = "/courses/ten";

export interface Site {
  url: string;
  /** The path of each request so far, from the site's folder. */
  requests: string[];
  close(): void;
}

/** Serves a folder as a plain static host would: from a subfolder, on a free loopback port. */
export async function serve(folder = builtSite): Promise<Site> {
  const serveFile = sirv(folder, { dev: true, etag: true });
  const requests: string[] = [];
  const server = createServer((request, response) => {
    if (!request.url?.startsWith(`${SUBFOLDER}/`)) return void response.writeHead(404).end();
    request.url = request.url.slice(SUBFOLDER.length);
    requests.push(request.url);
    serveFile(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUBFOLDER}/`,
    requests,
    close: () => server.close().closeAllConnections(),
  };
}
