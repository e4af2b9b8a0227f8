#pragma once

#include "lenz/model/study.h"
#include "row.h"

#include <map>

namespace lenz::study {

Json json_of(const model::StudyRequest::Value& value);

/// The text of study.csv and of study.json.
std::string study_csv(const model::StudyRequest& request, const std::map<int, Row>& rows);
std::string study_json(const model::StudyRequest& request, const std::map<int, Row>& rows);

/// The first path of each variable, and its SI unit.
std::vector<std::string> keys_of(const model::StudyRequest& request);
Json units_of(const model::StudyRequest& request);

} // namespace lenz::study
