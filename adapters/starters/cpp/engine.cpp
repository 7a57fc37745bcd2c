// A whole `price-time` engine to copy. Replace Book with calls into your own engine.
//
//   apt-get install g++ nlohmann-json3-dev
//   g++ -std=c++20 -O2 -o engine engine.cpp
//   itayose test --engine exec:./engine

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>

#include <nlohmann/json.hpp>

using nlohmann::json;

// A count of trillionths. A double cannot hold a tick of 0.1 exactly, and 64 bits cannot hold both
// the finest tick and the farthest price. GCC and Clang have __int128.
using Price = __int128;
constexpr std::size_t kDecimals = 12;
constexpr std::size_t kMostDigits = 38;

Price parse_price(const std::string& text) {
    const bool negative = text.starts_with('-');
    const std::size_t point = std::min(text.find('.'), text.size());
    std::string fraction = text.substr(std::min(point + 1, text.size()));
    const bool too_fine = fraction.find_first_not_of('0', kDecimals) != std::string::npos;
    fraction.resize(kDecimals, '0');
    const std::string digits = text.substr(0, point).substr(negative ? 1 : 0) + fraction;
    const bool malformed = digits.find_first_not_of("0123456789") != std::string::npos;
    if (too_fine || malformed || digits.size() > kMostDigits) {
        throw std::invalid_argument("cannot hold the price " + text);
    }
    Price price = 0;
    for (const char digit : digits) price = price * 10 + (digit - '0');
    return negative ? -price : price;
}

// Trailing zeros may stay: the suite compares prices by value.
std::string format_price(Price price) {
    std::string digits;
    for (; price > 0 || digits.size() <= kDecimals; price /= 10) {
        digits.insert(digits.begin(), static_cast<char>('0' + price % 10));
    }
    return digits.insert(digits.size() - kDecimals, ".");
}

// With `integer-ids`, an id is a positive integer below 2^31. It still travels as a string.
using Id = std::int32_t;

Id id_of(const json& request) { return std::stoi(request.at("id").get<std::string>()); }

json accepted(Id id) {
    return json::array({{{"event", "accepted"}, {"id", std::to_string(id)}}});
}

json rejected(Id id, const std::string& reason) {
    return json::array({{{"event", "rejected"}, {"id", std::to_string(id)}, {"reason", reason}}});
}

struct Order {
    Id id;
    bool buys;
    std::optional<Price> price;  // none for a market order
    std::int64_t qty;

    bool accepts(Price offered) const {
        return !price || (buys ? offered <= *price : offered >= *price);
    }

    Price rank() const { return buys ? -*price : *price; }  // the best is the lowest
};

class Book {
public:
    explicit Book(const json& instrument)
        : instrument_(instrument),
          symbol_(instrument.at("symbol")),
          tick_(parse_price(instrument.at("tick"))),
          lot_(instrument.at("lot")) {}

    json enter(const json& request) {
        Order order{id_of(request), request.at("side") == "buy", {}, request.at("qty")};
        if (request.at("type") == "limit") order.price = parse_price(request.at("price"));
        if (resting_.contains(order.id)) return rejected(order.id, "duplicate id");
        if (!is_valid(order)) return rejected(order.id, "bad price or bad quantity");
        return match(order, request.value("condition", ""));
    }

    json cancel(const json& request) {
        const Id id = id_of(request);
        if (!resting_.contains(id)) return rejected(id, "no such order");
        remove(resting_.at(id));
        return accepted(id);
    }

    json amend(const json& request) {
        const Id id = id_of(request);
        if (!resting_.contains(id)) return rejected(id, "no such order");
        Order& order = resting_.at(id)->second;
        Order amended = order;
        if (request.contains("price")) amended.price = parse_price(request.at("price"));
        amended.qty = request.value("qty", order.qty);
        if (!is_valid(amended)) return rejected(id, "bad price or bad quantity");
        if (amended.price == order.price && amended.qty <= order.qty) {
            reduce(order, order.qty - amended.qty);
            return accepted(id);
        }
        remove(resting_.at(id));
        return match(amended, "");
    }

    json orders() const { return {{"buy", describe(bids_)}, {"sell", describe(asks_)}}; }

    // Answer from the totals that your engine keeps. A fresh count would hide a stale one.
    json depth() const { return {{"buy", describe(bid_totals_)}, {"sell", describe(ask_totals_)}}; }

    // With `order-feed`, a request's events go out with what it published.
    json reply(const json& events) {
        return {{"events", events}, {"feed", std::exchange(feed_, json::array())}};
    }

    // For `restart`: all that the book holds, with each queue in priority order.
    json save() const { return {{"instrument", instrument_}, {"orders", orders()}}; }

    // It publishes nothing, since subscribers keep their books across a restart.
    void load(const json& saved) {
        for (const std::string side : {"buy", "sell"}) {
            for (const json& row : saved.at("orders").at(side)) {
                rest({id_of(row), side == "buy", parse_price(row.at("price")), row.at("qty")});
            }
        }
    }

private:
    // Both are keyed by rank. A multimap keeps equal keys in arrival order.
    using Queue = std::multimap<Price, Order>;
    using Totals = std::map<Price, std::int64_t>;

    static json describe(const Queue& queue) {
        json orders = json::array();
        for (const auto& [rank, order] : queue) {
            orders.push_back({{"id", std::to_string(order.id)},
                              {"price", format_price(*order.price)},
                              {"qty", order.qty}});
        }
        return orders;
    }

    static json describe(const Totals& totals) {
        json levels = json::array();
        for (const auto& [rank, qty] : totals) {
            levels.push_back({{"price", format_price(rank < 0 ? -rank : rank)}, {"qty", qty}});
        }
        return levels;
    }

    static bool can_fill(const Order& order, const Queue& makers) {
        std::int64_t wanted = order.qty;
        for (const auto& [rank, maker] : makers) {
            if (wanted <= 0 || !order.accepts(*maker.price)) break;
            wanted -= maker.qty;
        }
        return wanted <= 0;
    }

    bool is_valid(const Order& order) const {
        const bool on_tick = !order.price || (*order.price > 0 && *order.price % tick_ == 0);
        return on_tick && order.qty > 0 && order.qty % lot_ == 0;
    }

    Queue& queue(bool buys) { return buys ? bids_ : asks_; }

    void add_to_total(const Order& order, std::int64_t qty) {
        Totals& totals = order.buys ? bid_totals_ : ask_totals_;
        if ((totals[order.rank()] += qty) == 0) totals.erase(order.rank());
    }

    void publish(const std::string& action, Id id, json message = json::object()) {
        message.update({{"symbol", symbol_}, {"action", action}, {"id", std::to_string(id)}});
        feed_.push_back(message);
    }

    void rest(const Order& order) {
        resting_[order.id] = queue(order.buys).emplace(order.rank(), order);
        add_to_total(order, order.qty);
    }

    void reduce(Order& order, std::int64_t by) {
        order.qty -= by;
        add_to_total(order, -by);
        if (order.qty > 0) publish("change", order.id, {{"qty", order.qty}});
    }

    void remove(Queue::iterator place) {
        publish("delete", place->second.id);
        add_to_total(place->second, -place->second.qty);
        resting_.erase(place->second.id);
        queue(place->second.buys).erase(place);
    }

    json match(Order order, const std::string& condition) {
        json events = accepted(order.id);
        Queue& makers = queue(!order.buys);
        const bool killed = condition == "fok" && !can_fill(order, makers);
        while (!killed && order.qty > 0 && !makers.empty()) {
            Order& maker = makers.begin()->second;
            if (!order.accepts(*maker.price)) break;
            const std::int64_t qty = std::min(order.qty, maker.qty);
            events.push_back({{"event", "trade"},
                              {"symbol", symbol_},
                              {"price", format_price(*maker.price)},
                              {"qty", qty},
                              {"buy", std::to_string(order.buys ? order.id : maker.id)},
                              {"sell", std::to_string(order.buys ? maker.id : order.id)}});
            order.qty -= qty;
            reduce(maker, qty);
            if (maker.qty == 0) remove(makers.begin());
        }
        if (order.qty > 0 && (!condition.empty() || !order.price)) {
            events.push_back(
                {{"event", "expired"}, {"id", std::to_string(order.id)}, {"qty", order.qty}});
        } else if (order.qty > 0) {
            rest(order);
            publish("add", order.id,
                    {{"side", order.buys ? "buy" : "sell"},
                     {"price", format_price(*order.price)},
                     {"qty", order.qty}});
        }
        return events;
    }

    json instrument_;
    std::string symbol_;
    Price tick_;
    std::int64_t lot_;
    Queue bids_, asks_;
    Totals bid_totals_, ask_totals_;
    std::unordered_map<Id, Queue::iterator> resting_;
    json feed_ = json::array();
};

// Only the text outlives the books, as a file would outlive your process.
void restart(std::map<std::string, Book>& books) {
    json saved = json::object();
    for (const auto& [symbol, book] : books) saved[symbol] = book.save();
    const std::string snapshot = saved.dump();
    books.clear();
    const json loaded = json::parse(snapshot);
    for (const auto& [symbol, state] : loaded.items()) {
        books.try_emplace(symbol, state.at("instrument")).first->second.load(state);
    }
}

json handle(const json& request, std::map<std::string, Book>& books) {
    const std::string op = request.at("op");
    if (op == "hello") {
        return {{"protocol", 1},
                {"name", "C++ starter"},
                {"version", "1"},
                {"rulebooks", json::array({"price-time"})},
                {"features", json::array({"limit", "market", "ioc", "fok", "market-fok", "cancel",
                                          "amend", "book", "depth", "validation", "multi-symbol",
                                          "integer-ids", "restart", "order-feed"})}};
    }
    if (op == "reset") {
        books.clear();
        for (const json& instrument : request.at("instruments")) {
            books.try_emplace(instrument.at("symbol"), instrument);
        }
    }
    if (op == "restart") restart(books);
    if (op == "reset" || op == "restart") {
        return {{"events", json::array()}, {"feed", json::array()}};
    }
    Book& book = books.at(request.at("symbol"));
    if (op == "new") return book.reply(book.enter(request));
    if (op == "cancel") return book.reply(book.cancel(request));
    if (op == "amend") return book.reply(book.amend(request));
    if (op == "book") return book.orders();
    if (op == "depth") return book.depth();
    throw std::invalid_argument("undeclared op " + op);
}

#ifndef ENGINE_WITHOUT_MAIN
int main() {
    std::ios::sync_with_stdio(false);
    std::map<std::string, Book> books;
    for (std::string line; std::getline(std::cin, line);) {
        std::cout << handle(json::parse(line), books) << std::endl;  // each reply must be flushed
    }
}
#endif
