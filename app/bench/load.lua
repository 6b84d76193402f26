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
wrk.body = '{"model":"gpt","max_tokens":1000,"messages":[' .. table.concat(turns, ",") .. ']}'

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

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format("result %d %d %.0f %.2f %.2f", summary.requests, failed,
    summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3, latency:percentile(99) / 1e3))
end
