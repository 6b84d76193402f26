wrk.method = "POST"
wrk.headers["Content-Type"] = "application/json"
wrk.headers["Authorization"] = "Bearer " .. os.getenv("BENCH_KEY")

-- A conversation of turns of up to 2 KB. The same body is valid for OpenAI's chat and for Anthropic's messages.
local sentence = 'Say \\"hello\\" in one short line.\\n '
local bytes = tonumber(os.getenv("BENCH_PROMPT_BYTES") or #sentence)
local content = string.rep(sentence, math.floor(math.min(bytes, 2000) / #sentence))
local turns = {}
for turn = 0, 2 * math.floor(bytes / 4000) do
  turns[turn + 1] = '{"role":"' .. (turn % 2 == 0 and "user" or "assistant") .. '","content":"' .. content .. '"}'
end
local streamed = os.getenv("BENCH_STREAM") and '"stream":true,' or ""
wrk.body = os.getenv("BENCH_BODY") or '{' .. streamed .. '"model":"gpt","max_tokens":1000,"messages":[' .. table.concat(turns, ",") .. ']}'

-- Another request altogether: a body from a file, or a GET if the file is empty.
if os.getenv("BENCH_BODY_FILE") then
  wrk.body = assert(io.open(os.getenv("BENCH_BODY_FILE"), "rb")):read("*a")
  wrk.headers["Content-Encoding"] = os.getenv("BENCH_ENCODING")
  if wrk.body == "" then
    wrk.method, wrk.body = "GET", nil
  end
end

-- Each call is from the next of this many users, who are spread over 99 teams.
local users = tonumber(os.getenv("BENCH_USERS") or 0)
if users > 0 then
  local count = tonumber(os.getenv("BENCH_FIRST_USER"))
  function request()
    count = count + 1
    local user = count * 7919 % users
    wrk.headers["x-bursar-metadata"] = string.format('{"_user":"user%d","_team":"team%d"}', user, user % 99)
    return wrk.format()
  end
end

-- Each call is with the next key of this file.
if os.getenv("BENCH_KEY_FILE") then
  local requests, count = {}, 0
  function init()
    for key in io.lines(os.getenv("BENCH_KEY_FILE")) do
      wrk.headers["Authorization"] = "Bearer " .. key
      requests[#requests + 1] = wrk.format()
    end
  end
  function request()
    count = count + 1
    return requests[count % #requests + 1]
  end
end

-- The peer is told its provider by each call.
if os.getenv("BENCH_PEER_UPSTREAM") then
  wrk.headers["Authorization"] = "Bearer sk-benchmark-dummy"
  wrk.headers["x-portkey-provider"] = "openai"
  wrk.headers["x-portkey-custom-host"] = os.getenv("BENCH_PEER_UPSTREAM")
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format("result %d %d %.0f %.2f %.2f", summary.requests, failed,
    summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3, latency:percentile(99) / 1e3))
end
