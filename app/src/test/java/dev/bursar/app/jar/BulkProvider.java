package dev.bursar.app.jar;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeServer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A provider and MCP server that answers as the first step of the URL's path says, and keeps no request. */
final class BulkProvider extends FakeServer {
    static final int MB = 1024 * 1024;

    private static final String CHUNK = "data: {'choices':[{'index':0,'delta':{'content':'%s'}}]}\n\n";

    /** One body that every protocol's reader accepts. */
    private static final String ANSWER = """
        {'choices':[{'index':0,'message':{'role':'assistant','content':'%s'},'finish_reason':'stop'}],
         'type':'message','content':[{'type':'text','text':'Hi'}],'stop_reason':'end_turn','text':'Hi',
         'candidates':[{'content':{'parts':[{'text':'Hi'}]},'finishReason':'STOP'}],'data':[{'embedding':[1]}]}""";

    private static final String RESULT = """
        {'jsonrpc':'2.0','id':1,'result':{'protocolVersion':'2025-11-25',
         'tools':[{'name':'tool','inputSchema':{'type':'object'}}],'content':[{'type':'text','text':'%s'}]}}""";

    private final String longAnswer = Client.json(ANSWER, "x".repeat(10 * MB));
    private final String treeAnswer = Client.json("{'x':[%s{}],", "{},".repeat(300_000))
            + Client.json(ANSWER, "Hi").substring(1);
    private final String longResult = Client.json(RESULT, "x".repeat(7 * MB));
    private final byte[] longEvent = Client.json(CHUNK, "x".repeat(24 * MB)).getBytes(StandardCharsets.UTF_8);

    @Override
    public void answer(FakeCall call) throws Exception {
        calls().clear();
        String manner = call.target().split("/")[1];
        if (call.target().endsWith("/mcp")) {
            call.reply(
                    200,
                    manner.equals("long") && call.text().contains("tools/call")
                            ? longResult
                            : Client.json(RESULT, "Hi"));
            return;
        }
        switch (manner) {
            case "long" -> call.reply(200, longAnswer);
            case "tree-openai_compat", "tree-anthropic", "tree-gemini" -> call.reply(200, treeAnswer);
            case "cached" -> call.ok(ANSWER, "x".repeat(MB * 19 / 10));
            case "event" -> holdAfter(call, longEvent, longEvent.length);
            case "unfinished" -> holdAfter(call, longEvent, longEvent.length - 10);
            case "open" -> {
                call.write(Client.json(CHUNK, "Hi").getBytes(StandardCharsets.UTF_8));
                call.hang();
            }
            default -> call.ok(ANSWER, "Hi");
        }
    }

    private static void holdAfter(FakeCall call, byte[] bytes, int length) throws Exception {
        call.write(new byte[0]);
        // The server would keep a buffer of twice the size of one large write.
        for (int start = 0; start < length; start += 64 * 1024) {
            call.write(Arrays.copyOfRange(bytes, start, Math.min(length, start + 64 * 1024)));
        }
        call.hang();
    }
}
