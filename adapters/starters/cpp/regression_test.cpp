// Runs exact scenarios against engine.cpp, by plain equality and with no Python.
//
//   itayose generate --engine exec:./engine --exact --out regression
//   g++ -std=c++20 -O2 -o regression_test regression_test.cpp && ./regression_test regression

#include <filesystem>
#include <fstream>

#define ENGINE_WITHOUT_MAIN
#include "engine.cpp"

void remove_key(json& value, const std::string& key) {
    if (value.is_object()) value.erase(key);
    if (!value.is_structured()) return;
    for (json& item : value) remove_key(item, key);
}

int main(int count, char** arguments) {
    int compared = 0, failed = 0;
    for (const auto& file : std::filesystem::directory_iterator(count > 1 ? arguments[1] : ".")) {
        if (file.path().extension() != ".jsonl") continue;
        std::ifstream lines(file.path());
        std::map<std::string, Book> books;
        int number = 1;
        for (std::string line; std::getline(lines, line); ++number) {
            const json step = json::parse(line);
            if (!step.contains("request")) continue;  // the heading
            json reply = handle(step.at("request"), books);
            for (const json& key : step.value("ignore", json::array())) remove_key(reply, key);
            ++compared;
            if (reply != step.at("reply")) {
                std::cout << file.path().string() << ':' << number << ": expected "
                          << step.at("reply") << ", got " << reply << '\n';
                ++failed;
                break;
            }
        }
    }
    std::cout << compared << " replies compared, " << failed << " scenarios failed\n";
    return compared == 0 || failed > 0;
}
