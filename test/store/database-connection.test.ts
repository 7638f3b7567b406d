import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, expect, it, vi } from "vitest";
import { PostgresStore } from "../../src/store/postgres/postgres-store.ts";
import { startApp } from "../support/app.js";
import { withTls } from "../support/database-proxy.js";
import { scratchFolder } from "../support/folders.js";
import { needing } from "../support/needs.js";
import { describeWithPostgres, useDatabases } from "../support/postgres.js";

describeWithPostgres("connecting to PostgreSQL", () => {
  const newDatabase = useDatabases();

  it.each(["LATIN1", "SQL_ASCII"])("refuses a database in %s", async (encoding) => {
    const DATABASE_URL = await newDatabase(encoding);
    await expect(startApp({ DATABASE_URL })).rejects.toThrow(new RegExp(`"fp_test_\\w+" has the encoding ${encoding}`));
  });

  needing("openssl", spawnSync("openssl", ["version"]).status === 0)("with TLS", () => {
    const certificates = {};
    let folder;
    let database;
    beforeAll(async () => {
      database = await newDatabase();
      folder = scratchFolder();
      for (const [name, host] of Object.entries({ right: "IP:127.0.0.1", misnamed: "DNS:db.example" })) {
        const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=${name}
          -addext subjectAltName=${host} -keyout ${name}.key -out ${name}.crt`;
        execFileSync("openssl", request.split(/\s+/), { cwd: folder, stdio: "ignore" });
        const [key, cert] = ["key", "crt"].map((ending) => readFileSync(join(folder, `${name}.${ending}`)));
        certificates[name] = { key, cert };
      }
    });
    afterEach(() => vi.unstubAllEnvs());

    /** How every connection was made, followed by the warnings; or else the refusal. */
    async function outcome(offered, query, refusesPlain) {
      const { url, used } = await withTls(database, { certificate: certificates[offered], refusesPlain });
      const withPaths = query.replace(/\w+\.crt/, (name) => encodeURIComponent(join(folder, name)));
      const warnings = [];
      try {
        const store = await PostgresStore.open(`${url}?${withPaths}`, { warn: (text) => warnings.push(text) });
        await store.close();
      } catch (error) {
        return error.message;
      }
      return [...used, ...warnings].join(": ");
    }

    const UNVERIFIED = /^tls: The database's certificate is not verified/;
    it.each([
      ["right", "", /^plain$/],
      ["right", "ssl=true", /self.signed/],
      ["right", "sslrootcert=right.crt", /^tls$/],
      ["right", "sslmode=no-verify", UNVERIFIED],
      ["right", "sslmode=disable", /^plain$/],
      ["right", "sslmode=allow", /^plain$/],
      ["right", "sslmode=prefer", UNVERIFIED],
      ["nothing", "sslmode=prefer", /^plain: .*not encrypted/],
      ["right", "sslmode=require", UNVERIFIED],
      ["nothing", "sslmode=require", /does not support SSL/],
      ["misnamed", "sslmode=require&sslrootcert=misnamed.crt", /^tls$/],
      ["right", "sslmode=require&sslrootcert=misnamed.crt", /self.signed/],
      ["right", "sslmode=prefer&sslrootcert=system", /self.signed/],
      ["right", "sslmode=require&sslrootcert=absent.crt", /Cannot read the database's sslrootcert/],
      ["right", "sslmode=verify_full", /sslmode is "verify_full"/],
      ["misnamed", "sslmode=verify-ca&sslrootcert=misnamed.crt&uselibpqcompat=true", /^tls$/],
      ...["verify-ca", "verify-full"].flatMap((mode) => [
        ["right", `sslmode=${mode}&sslrootcert=right.crt`, /^tls$/],
        ["right", `sslmode=${mode}`, /self.signed/],
        ["right", `sslmode=${mode}&sslrootcert=misnamed.crt`, /self.signed/],
        ["misnamed", `sslmode=${mode}&sslrootcert=misnamed.crt`, /does not match/],
        ["nothing", `sslmode=${mode}`, /does not support SSL/],
      ]),
    ])("offered the certificate %s, ?%s gives %s", async (offered, query, expected) => {
      expect(await outcome(offered, query)).toMatch(expected);
    });

    it("turns to TLS under sslmode=allow when it must", async () => {
      expect(await outcome("right", "sslmode=allow", true)).toMatch(UNVERIFIED);
    });

    it("reads PGSSLMODE and PGSSLROOTCERT, unless the URL says otherwise", async () => {
      vi.stubEnv("PGSSLMODE", "require");
      expect(await outcome("right", "")).toMatch(UNVERIFIED);
      expect(await outcome("right", "sslmode=verify-full")).toMatch(/self.signed/);
      expect(await outcome("right", "ssl=true")).toMatch(/self.signed/);
      vi.stubEnv("PGSSLROOTCERT", join(folder, "right.crt"));
      expect(await outcome("right", "")).toBe("tls");
    });
  });
});
