package dev.bursar.app.jar;

import java.nio.charset.StandardCharsets;
import java.util.List;

/** Each way into the gateway, with a request whose size and shape a test chooses. */
enum ClientApi {
    CHAT(
            "/v1/chat/completions",
            "{'model':'MODEL','stream':STREAM,'messages':[{'role':'user','content':'TEXT'}],'stream_options':{'x':VALUE}}"),
    CHAT_TOOL(
            "/v1/chat/completions",
            "{'model':'MODEL','stream':STREAM,'messages':[{'role':'user','content':'TEXT'}],'tools':[{'type':'function','function':{'name':'f','parameters':{'enum':VALUE}}}]}"),
    RESPONSES(
            "/v1/responses",
            "{'model':'MODEL','stream':STREAM,'store':false,'input':'TEXT','tools':[{'type':'function','name':'f','parameters':{'enum':VALUE}}]}"),
    MESSAGES(
            "/v1/messages",
            "{'model':'MODEL','stream':STREAM,'max_tokens':9,'messages':[{'role':'user','content':'TEXT'}],'tools':[{'name':'f','input_schema':{'enum':VALUE}}]}"),
    GEMINI(
            "/v1beta/models/MODEL:ACTION",
            "{'contents':[{'parts':[{'text':'TEXT'}]}],'tools':[{'functionDeclarations':[{'name':'f','parametersJsonSchema':{'enum':VALUE}}]}]}"),
    EMBEDDINGS("/v1/embeddings", "{'model':'embed','input':'TEXT','x':VALUE}"),
    MULTIPART(
            "/v1/audio/transcriptions",
            "--b\r\nContent-Disposition: form-data; name='model'\r\n\r\nlisten\r\n--b\r\nContent-Disposition: form-data; name='file'; filename='a.wav'\r\n\r\nTEXT VALUE\r\n--b--\r\n"),
    MCP(
            "/mcp",
            "{'jsonrpc':'2.0','id':1,'method':'tools/call','params':{'name':'MODEL__tool','arguments':{'x':VALUE},'_meta':{'x':'TEXT'}}}");

    static final List<ClientApi> CONVERSATIONS = List.of(CHAT, RESPONSES, MESSAGES, GEMINI);

    private final String path;
    private final String template;

    ClientApi(String path, String template) {
        this.path = path;
        this.template = template;
    }

    /** @param value JSON for the place where this protocol takes any */
    Flood.Request request(String model, boolean streamed, String text, String value) {
        String body = template.replace('\'', '"')
                .replace("MODEL", model)
                .replace("STREAM", Boolean.toString(streamed))
                .replace("VALUE", value)
                .replace("TEXT", text);
        return new Flood.Request(
                        path.replace("MODEL", model)
                                .replace("ACTION", streamed ? "streamGenerateContent?alt=sse" : "generateContent"),
                        "",
                        body.getBytes(StandardCharsets.UTF_8))
                .with("Content-Type: " + (this == MULTIPART ? "multipart/form-data; boundary=b" : "application/json"));
    }
}
