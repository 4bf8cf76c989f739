<!DOCTYPE CityModel [ ]><CityModel><cityObjectMember><Building/></cityObjectMember></CityModel>
