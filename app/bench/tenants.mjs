// Makes many tenants, each set up like the benchmark's first, or adds up what they have spent.
import { readFileSync, writeFileSync } from "node:fs";

const [admin, upstream, operatorKeyFile, action, count, folder] = process.argv.slice(2);

async function control(key, path, body) {
  const answer = await fetch(admin + path, {
    method: body ? "POST" : "GET",
    headers: { authorization: `Bearer ${key}` },
    body: JSON.stringify(body),
  });
  if (!answer.ok) throw new Error(`${path}: ${await answer.text()}`);
  return answer.json();
}

async function addTenant(operatorKey) {
  const { owner_key: key } = await control(operatorKey, "/v1/tenants", { name: "one of many" });
  const credential = await control(key, "/v1/credentials", {
    provider: "openai", api_key: "sk-benchmark-dummy", base_url: upstream, validate: false,
  });
  await control(key, "/v1/models", {
    name: "gpt", credential_id: credential.id, upstream_model: "gpt-4o", pricing: { input_usd: 3, output_usd: 15 },
  });
  await control(key, "/v1/budgets", { name: "cap", owner_type: "tenant", period: "lifetime", amount_usd: 1e6 });
  await control(key, "/v1/quotas", { name: "rate", owner_type: "tenant", period: "minute", metric: "requests", limit: 1e8 });
  return key;
}

if (action === "add") {
  const operatorKey = readFileSync(operatorKeyFile, "utf8").trim();
  const keys = [];
  while (keys.length < count) keys.push(...(await Promise.all([1, 2, 3, 4].map(() => addTenant(operatorKey)))));
  writeFileSync(`${folder}/api.keys`, keys.join("\n"));
} else {
  let spent = 0;
  for (const key of readFileSync(`${folder}/api.keys`, "utf8").split("\n")) {
    spent += (await control(key, "/v1/budgets")).data[0].spent_nanos_usd;
  }
  console.log(String(spent));
}
