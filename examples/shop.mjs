// A shop that asks the playground which checkout each customer gets. Run it with a read key from /connect:
//
//   FLAGS_KEY=fp_… node examples/shop.mjs
//
// Then change new-checkout in the browser, and watch this program follow.
import { connect } from "flag-playground/client";

const CUSTOMERS = [
  { key: "1", "user.email": "pat@acme.example" },
  { key: "2", "user.email": "sam@bluefin.example", "user.groups.betaTester": true },
  { key: "3", "user.email": "kim@cobalt.example", "user.company.subdomain": "cobalt" },
];

const url = process.env.FLAGS_URL ?? "http://127.0.0.1:3000";
const flags = await connect({ url, key: process.env.FLAGS_KEY }).catch((error) => {
  console.error(error.message);
  process.exit(1);
});

function showCheckouts() {
  for (const customer of CUSTOMERS) {
    const isNew = flags.getVariant("new-checkout", customer, false);
    console.log(`${customer["user.email"]}: ${isNew ? "one-page checkout" : "classic checkout"}`);
  }
  console.log();
}

showCheckouts();
flags.on("change", showCheckouts);
flags.on("disconnect", (cause) => console.error(`Serving the last config. ${cause.message}`));
process.once("SIGINT", () => flags.close());
