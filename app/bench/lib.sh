# shellcheck shell=bash disable=SC2034,SC2154
# The benchmark's steps. It sets $here, $work and $upstream_port, and reads the variables that these set.

upstream="http://127.0.0.1:$upstream_port"
call_cost=15030000
# The folder with the keys of the tenant that the steps act on.
keys=$work/data
data=$work/data

row() { printf '%-52s %s\n' "$1" "$2"; }
calc() { awk "BEGIN { printf \"$1\", $2 }"; }

fail() {
  echo "bench: $1" >&2
  exit 1
}

require() {
  for tool in "$@"; do
    command -v "$tool" >/dev/null || fail "$tool was not found. On Debian: apt-get install wrk nginx-light curl jq npm postgresql-client"
  done
}

clean_up() {
  stop_bursar
  stop_peer
  [ -z "${upstream_pid:-}" ] || kill "$upstream_pid"
  rm -rf "$work"
}

start_upstream() {
  sed "s/PORT/$upstream_port/" "$here/nginx.conf" >"$work/nginx.conf"
  nginx -p "$work" -e stderr -c nginx.conf &
  upstream_pid=$!
  sleep 1
  kill -0 "$upstream_pid" || fail "nginx did not start. Choose a free port with BENCH_UPSTREAM_PORT."
}

start_peer() {
  local port=$((upstream_port + 1))
  cp -r "$here/peer" "$work/peer"
  npm install --prefix "$work/peer" --ignore-scripts --no-audit --no-fund --silent
  env -i PATH="$PATH" NODE_ENV=production node --require "$work/peer/loopback.cjs" \
    "$work/peer/node_modules/@portkey-ai/gateway/build/start-server.js" --headless --port=$port >"$work/peer/output" 2>&1 &
  peer_pid=$!
  peer="http://127.0.0.1:$port"
  sleep 3
  kill -0 "$peer_pid" || fail "The peer did not start: $(cat "$work/peer/output")"
}

stop_peer() {
  [ -z "${peer_pid:-}" ] || kill "$peer_pid"
  peer_pid=
}

# Takes JVM options. No BURSAR_ variable is inherited, so the benchmark can never reach a real database.
start_bursar() {
  local began=$EPOCHREALTIME
  : >"$work/output"
  env -i PATH="$PATH" JAVA_HOME="${JAVA_HOME:-}" BURSAR_ALLOW_PRIVATE_HOSTS=127.0.0.1 \
    BURSAR_JAVA_OPTIONS="${BENCH_JAVA_OPTIONS:-} $*" \
    "$here/../../bursar" serve --data-dir "$data" --port 0 --admin-port 0 >"$work/output" 2>&1 &
  bursar_pid=$!
  for _ in $(seq 1200); do
    ! grep -qs 'curl ' "$work/output" && kill -0 "$bursar_pid" || break
    sleep 0.1
  done
  start_seconds=$(seconds_since "$began")
  edge=$(sed -n 's|^  Gateway *\(.*\)/v1$|\1|p' "$work/output")
  admin=$(sed -n 's|^  Control plane *||p' "$work/output")
  [ -n "$edge" ] || fail "Bursar did not start: $(cat "$work/output")"
}

stop_bursar() {
  [ -z "${bursar_pid:-}" ] || { kill "$bursar_pid" && wait "$bursar_pid"; } || true
  bursar_pid=
}

control() {
  curl -q -sS --fail-with-body --noproxy '*' -H "Authorization: Bearer $(cat "$keys/owner.key")" "$admin$1" "${@:2}"
}

add_tenant() {
  mkdir "$1"
  cp "$work/data/operator.key" "$1/owner.key"
  local owner_key
  owner_key=$(keys=$1 control /v1/tenants -d '{"name": "another"}' | jq -r .owner_key)
  echo "$owner_key" >"$1/owner.key"
  keys=$1 control /v1/api-keys -d '{"name": "app"}' | jq -r .key >"$1/api.key"
}

# add_model NAME [CREDENTIAL_NAME]
add_model() {
  local credential
  credential=$(control /v1/credentials -d "$(jq -n --arg url "$upstream" --arg name "${2:-$1}" \
    '{provider: "openai", name: $name, api_key: "sk-benchmark-dummy", base_url: $url, validate: false}')" | jq -r .id)
  control /v1/models -d "$(jq -n --arg id "$credential" --arg name "$1" \
    '{name: $name, credential_id: $id, upstream_model: "gpt-4o", pricing: {input_usd: 3, output_usd: 15}}')" >/dev/null
}

set_up_tenant() {
  add_model gpt openai
  control /v1/budgets \
    -d '{"name": "cap", "owner_type": "tenant", "period": "lifetime", "amount_usd": 1000000}' | jq -r .id >"$keys/budget"
  control /v1/quotas \
    -d '{"name": "rate", "owner_type": "tenant", "period": "minute", "metric": "requests", "limit": 100000000}' >/dev/null
  : >"$keys/calls"
}

# load URL CONNECTIONS SECONDS [PATH] prints requests/s, median ms and p99 ms. Failures are noted for check_books.
load() {
  local answered failed figures
  read -r _ answered failed figures < <(
    BENCH_KEY=$(cat "$keys/api.key") \
      wrk --threads 1 --connections "$2" --duration "$3" --timeout 90 --script "$here/load.lua" "$1${4:-/v1/chat/completions}" |
      grep '^result '
  )
  [ "$1" != "$edge" ] || echo "$answered $failed $2" >>"$keys/calls"
  [ "$1" = "$edge" ] || [ "$failed" = 0 ] || fail "Calls to $1 failed."
  echo "$figures"
}

# take_turns SECONDS ROUNDS OTHER_LOAD prints the mean requests/s of the first tenant and of the other load.
# They alternate, so that a drift of the machine's speed hits both alike.
take_turns() {
  local first=0 other=0 rate
  for _ in $(seq "$2"); do
    read -r rate _ < <(keys=$work/data load "$edge" 64 "$1")
    first=$((first + rate))
    read -r rate _ < <("$3" "$1")
    other=$((other + rate))
  done
  echo "$((first / $2)) $((other / $2))"
}

# What nginx serves as a slow stream.
write_stream() {
  local chunk='data: {"id":"chatcmpl-1","object":"chat.completion.chunk","created":1,"model":"gpt-4o","choices":'
  for _ in $(seq 30); do printf '%s[{"index":0,"delta":{"content":"word "},"finish_reason":null}]}\n\n' "$chunk"; done
  printf '%s[{"index":0,"delta":{},"finish_reason":"stop"}]}\n\n' "$chunk"
  printf '%s[],"usage":{"prompt_tokens":10,"completion_tokens":1000}}\n\ndata: [DONE]\n\n' "$chunk"
}

live_heap_mb() {
  jcmd "$bursar_pid" GC.class_histogram | awk '$1 == "Total" { print int($3 / 1024 / 1024) }'
}

seconds_since() {
  calc %.2f "$EPOCHREALTIME - $1"
}

answered_calls() {
  awk '{ sum += $1 } END { print sum + 0 }' "$keys/calls"
}

# wrk leaves up to one call per connection unread when it stops.
is_near_answered() {
  awk -v booked="$1" '{ answered += $1; unread += $3 } END { exit !(booked >= answered && booked <= answered + unread) }' "$keys/calls"
}

# A figure counts only if every call succeeded and was booked once.
check_books() {
  awk '$2 > 0 { exit 1 }' "$keys/calls" || fail "Some calls failed: $(cat "$work/output")"
  sleep 2
  booked_calls=$(control /v1/usage | jq ".data[0].cost_nanos_usd / $call_cost")
  local spent
  spent=$(control "/v1/budgets/$(cat "$keys/budget")" | jq -r "\"\(.spent_nanos_usd / $call_cost) \(.reserved_nanos_usd)\"")
  [ "$spent" = "$booked_calls 0" ] && is_near_answered "$booked_calls" ||
    fail "The books are wrong: $(answered_calls) calls answered, $booked_calls booked; spent and held: $spent"
}
