// Runs exact scenarios against an engine, by plain equality and with no Python.
//
//   itayose generate --engine "exec:java -cp gson.jar:classes Engine" --exact --out regression
//   java -cp gson.jar:classes RegressionTest regression java -cp gson.jar:classes Engine

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;

public final class RegressionTest {
    public static void main(String[] args) throws IOException {
        File[] files = new File(args[0]).listFiles((folder, name) -> name.endsWith(".jsonl"));
        Process engine =
                new ProcessBuilder(Arrays.copyOfRange(args, 1, args.length))
                        .redirectError(ProcessBuilder.Redirect.INHERIT)
                        .start();
        int compared = 0;
        int failed = 0;
        try (var requests = new PrintWriter(engine.outputWriter(UTF_8), true);
                var replies = engine.inputReader(UTF_8)) {
            for (File file : files == null ? new File[0] : files) {
                List<String> lines = Files.readAllLines(file.toPath());
                for (int number = 2; number <= lines.size(); number++) { // line 1 is the heading
                    JsonObject step = JsonParser.parseString(lines.get(number - 1)).getAsJsonObject();
                    requests.println(step.get("request"));
                    JsonElement reply = JsonParser.parseString(String.valueOf(replies.readLine()));
                    if (step.has("ignore")) {
                        step.getAsJsonArray("ignore").forEach(key -> remove(reply, key.getAsString()));
                    }
                    compared++;
                    if (!reply.equals(step.get("reply"))) {
                        System.out.printf(
                                "%s:%d: expected %s, got %s%n", file, number, step.get("reply"), reply);
                        failed++;
                        break;
                    }
                }
            }
        }
        System.out.printf("%d replies compared, %d scenarios failed%n", compared, failed);
        System.exit(compared == 0 || failed > 0 ? 1 : 0);
    }

    static void remove(JsonElement value, String key) {
        if (value.isJsonObject()) {
            value.getAsJsonObject().remove(key);
            value.getAsJsonObject().entrySet().forEach(entry -> remove(entry.getValue(), key));
        } else if (value.isJsonArray()) {
            value.getAsJsonArray().forEach(item -> remove(item, key));
        }
    }
}
