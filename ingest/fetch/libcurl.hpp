#pragma once

#include <curl/curl.h>

namespace constaudit {

/// The functions of libcurl that we use. The library is loaded on first use: with the thirty others
/// that it needs, loading it at start-up would take longer than checking a small table.
struct Libcurl {
  decltype(&curl_easy_init) easy_init;
  decltype(&curl_easy_cleanup) easy_cleanup;
  decltype(&curl_easy_setopt) easy_setopt;
  decltype(&curl_easy_perform) easy_perform;
  decltype(&curl_easy_getinfo) easy_getinfo;
  decltype(&curl_easy_header) easy_header;
  decltype(&curl_easy_strerror) easy_strerror;
  decltype(&curl_slist_append) slist_append;
  decltype(&curl_slist_free_all) slist_free_all;
};

const Libcurl& libcurl();

}  // namespace constaudit
